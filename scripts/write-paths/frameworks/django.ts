// Django and REST framework: from `urlpatterns` to each view's methods.

import { stemOf } from "../../core/paths.ts";
import { invoke } from "../trace/calls.ts";
import { baseMatching, findMethod, injected } from "../trace/classes.ts";
import { pythonFile } from "../trace/linking/python.ts";
import { classesIn, exportOf } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  classOf,
  entriesOf,
  fieldOf,
  holds,
  instance,
  isFunction,
  itemsOf,
  listOf,
  type Maybe,
  nameOf,
  option,
  pathOf,
  positional,
  type Site,
  siteOf,
  stringOf,
} from "../trace/values.ts";
import { ACTIONS, functionEntries, methodEntry, viewSetEntries } from "./django-entries.ts";
import { LOGIN } from "./django-guards.ts";
import { djangoSetting } from "./django-settings.ts";
import { type Entry, type Framework, type Guard, jobEntry, joinRoute, WRITE_VERBS } from "./entry.ts";
import { isMountedTooDeep, pathText } from "./router.ts";

function viewEntries(
  tracer: Tracer,
  view: Maybe,
  route: string,
  guards: Guard[],
  site: Site,
  above: string[],
): Entry[] {
  if (!view || isMountedTooDeep(tracer, above.length, site)) return [];
  if (isFunction(view)) return functionEntries(tracer, view, route, guards);
  if (view.kind === "list") return view.items.flatMap((item) => viewEntries(tracer, item, route, guards, site, above));
  if (view.kind === "namespace")
    return viewEntries(tracer, view.find("urlpatterns"), route, guards, site, [...above, ""]);
  if (view.kind !== "outside") return [];
  const args = view.args ?? [];
  const [first, second] = args;
  const place = view.site ?? site;
  const onward = (next: Maybe, path = route, more = guards): Entry[] =>
    viewEntries(tracer, next, path, more, place, [...above, ""]);
  if (/^(?:re_)?path$|^url$/.test(view.name) && view.args)
    return onward(option(args, "view") ?? second, joinRoute(route, pathText(option(args, "route") ?? first)));
  if (view.name === "include") {
    const dotted = stringOf(itemsOf(first)[0]);
    const path = dotted && pythonFile(tracer, place.file, dotted);
    if (path)
      return above.includes(path)
        ? []
        : viewEntries(tracer, exportOf(tracer, path, "urlpatterns"), route, guards, place, [...above, path]);
    return dotted ? [] : onward(first);
  }
  if (view.name === "urls")
    return itemsOf(fieldOf(view.parent, "registered")).flatMap((each) => {
      const [prefix, of] = itemsOf(each);
      return of?.kind === "class" ? viewSetEntries(tracer, of, joinRoute(route, pathText(prefix)), guards) : [];
    });
  const of = view.name === "as_view" ? classOf(view.parent) : undefined;
  if (of) {
    const mapping = entriesOf(positional(args)[0]).map(
      ([verb, action]) => [verb.toUpperCase(), stringOf(action) ?? ""] as const,
    );
    const own = (verb: string): string =>
      (findMethod(tracer, of, verb.toLowerCase(), instance(of))
        ? undefined
        : ACTIONS.find(([, each, , base]) => each === verb && baseMatching(tracer, of, base))?.[0]) ??
      verb.toLowerCase();
    return (mapping.length > 0 ? mapping : ["GET", ...WRITE_VERBS].map((verb) => [verb, own(verb)] as const)).flatMap(
      ([verb, action]) => methodEntry(tracer, of, verb, action, route, guards),
    );
  }
  if (/^[?!]/.test(view.path))
    tracer.program.warn(
      place.file,
      place.line,
      `routes ${route} to ${view.name || "a view"}, which could not be followed`,
    );
  // A decorator applied in the list, such as `login_required(view)`.
  const wrapped = args.filter((arg) =>
    holds(arg, (part) => isFunction(part) || /^(?:as_view|path|urls)$/.test(nameOf(part)), 2),
  );
  return wrapped.flatMap((arg) =>
    onward(arg, route, LOGIN.test(view.path) ? [...guards, { name: view.name, site: place, role: "auth" }] : guards),
  );
}

function commands(tracer: Tracer): Entry[] {
  return classesIn(
    tracer,
    tracer.program.sources("python").filter(({ path }) => /\/management\/commands\/[^_]/.test(path)),
  ).flatMap((of) => {
    const handle = of.node.name === "Command" ? findMethod(tracer, of, "handle", injected(of)) : undefined;
    const name = stemOf(siteOf(of).file);
    return handle
      ? [
          jobEntry("cli-command", "django", null, siteOf(handle), handle, () => void invoke(tracer, handle, []), {
            name,
          }),
        ]
      : [];
  });
}

export const django: Framework = {
  name: "django",
  language: "python",
  packages: /^(?:django|rest_framework)\b/im,
  member: (of, name, tracer, site) =>
    pathOf(of) === "django.conf.settings" &&
    name !== "AUTH_USER_MODEL" &&
    stringOf(djangoSetting(tracer, site.file, name)) !== undefined
      ? djangoSetting(tracer, site.file, name)
      : undefined,
  call({ path, name, args, receiver, result }) {
    if (/^django\.(?:conf\.)?urls\./.test(path)) return result;
    if (name !== "register" || !/^rest_framework\w*\..*Router\(\)\./.test(path) || receiver?.kind !== "outside")
      return undefined;
    const registered = [
      ...itemsOf(fieldOf(receiver, "registered")),
      listOf([option(args, "prefix") ?? args[0] ?? result, option(args, "viewset") ?? args[1] ?? result]),
    ];
    receiver.fields = (receiver.fields ?? new Map()).set("registered", listOf(registered));
    return result;
  },
  discover(tracer) {
    const { program } = tracer;
    const tables = program.mentioning("python", /^urlpatterns\b/m).map(({ path }) => path);
    const named = program
      .mentioning("python", /^ROOT_URLCONF\b/m)
      .flatMap(({ path }) => pythonFile(tracer, path, stringOf(exportOf(tracer, path, "ROOT_URLCONF")) ?? "") ?? []);
    const included = new Set(
      tables.flatMap((path) =>
        [...program.text(path).matchAll(/include\(\s*\(?\s*["']([\w.]+)/g)].map(([, dotted = ""]) =>
          pythonFile(tracer, path, dotted),
        ),
      ),
    );
    const roots =
      named.length > 0
        ? [...new Set(named)]
        : tables.filter((path) => !included.has(path) && !program.imported().has(path));
    const routes = roots.flatMap((path) =>
      viewEntries(tracer, exportOf(tracer, path, "urlpatterns"), "", [], { file: path, line: 1 }, [path]),
    );
    return [...routes, ...commands(tracer)];
  },
};
