import { parentOf } from "../../core/paths.ts";
import { camelCase } from "../libraries/active-record.ts";
import { bodyOf, keyedValue } from "../libraries/request.ts";
import { rowsOf } from "../libraries/rows.ts";
import { dottedName } from "../model/ir.ts";
import { type Annotation, macrosOf } from "../trace/annotations.ts";
import { invoke, runCallbacks } from "../trace/calls.ts";
import { baseMatching, findMethod } from "../trace/classes.ts";
import { authenticates, readsIdentity } from "../trace/identity.ts";
import type { Call } from "../trace/library.ts";
import { rubyClass } from "../trace/linking/ruby.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  constant,
  instance,
  isFromRequest,
  isFunction,
  type Maybe,
  nameOf,
  type ObjectValue,
  option,
  outside,
  pathOf,
  positional,
  siteOf,
  stringOf,
  stringsOf,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import { type Entry, type Framework, type Guard, httpEntry } from "./entry.ts";
import { type RailsRoute, RouteTable } from "./rails-routes.ts";

const STOCK_AUTH =
  /^(?:authenticate_\w+!|doorkeeper_authorize!|require_login|http_basic_authenticate_with|load_and_authorize_resource|authorize_resource)$/;
const CONTROLLER = /^(?:ActionController::|ApplicationController$|Devise)/;

function appliesTo({ args }: Annotation, action: string): boolean {
  const only = option(args, "only");
  return (!only || stringsOf(only).includes(action)) && !stringsOf(option(args, "except")).includes(action);
}

interface Filter {
  macro: Annotation;
  callback: Value;
}

/** Macros of a controller, with those that the project's own class methods call, as `allow_unauthenticated_access` does. */
function filterMacros(tracer: Tracer, of: ClassValue): Annotation[] {
  return tracer.once(`filters ${siteOf(of).file} ${of.name}`, () =>
    macrosOf(tracer, of, /^(?!include$|extend$|helper|rescue_from|layout|attr_|private|respond_to)[a-z]/).flatMap(
      (macro) => {
        const own = findMethod(tracer, of, macro.name, of);
        if (!own) return [macro];
        const before = tracer.registered("rails filters").length;
        invoke(tracer, own, macro.args);
        return tracer
          .registered("rails filters")
          .slice(before)
          .map((call) => ({ ...macro, name: nameOf(call), args: call.kind === "outside" ? (call.args ?? []) : [] }));
      },
    ),
  );
}

function filtersOf(tracer: Tracer, of: ClassValue, action: string): { filters: Filter[]; skipped: Filter[] } {
  let filters: Filter[] = [];
  const skipped: Filter[] = [];
  for (const macro of filterMacros(tracer, of)) {
    const callbacks =
      STOCK_AUTH.test(macro.name) || macro.name === "rate_limit"
        ? [constant(macro.name)]
        : /(?:before|around)_(?:action|filter)$/.test(macro.name)
          ? positional(macro.args)
          : [];
    const isNamed = ({ callback }: Filter): boolean =>
      stringOf(callback) !== undefined && callbacks.some((each) => stringOf(each) === stringOf(callback));
    const isSkip = macro.name.startsWith("skip_");
    if (isSkip && (!appliesTo(macro, action) || option(macro.args, "if", "unless"))) continue;
    if (isSkip) skipped.push(...filters.filter(isNamed));
    filters = filters.filter((filter) => !isNamed(filter));
    if (!isSkip && appliesTo(macro, action)) filters.push(...callbacks.map((callback) => ({ macro, callback })));
  }
  return { filters, skipped };
}

function guardOf(tracer: Tracer, of: ClassValue, self: ObjectValue, { macro, callback }: Filter): Guard {
  const { site } = macro;
  const name = stringOf(callback) ?? macro.name;
  const method = isFunction(callback) ? { ...callback, self } : findMethod(tracer, of, name, self);
  if (method)
    return {
      name,
      site,
      run: () => invoke(tracer, method, []),
      isOwn: site.file === siteOf(of).file && !/auth|session|user/.test(name),
    };
  if (STOCK_AUTH.test(name)) return { name, site, role: "auth" };
  return {
    name,
    site,
    role: name === "rate_limit" ? "rate-limit" : "other",
    isUnknown: /auth|login|require|verif|ensure/.test(name) && !name.includes("authenticity"),
  };
}

function entryOf(tracer: Tracer, { verb, route, controller, action, site, guards }: RailsRoute): Entry[] {
  const of = rubyClass(tracer, `${camelCase(controller)}Controller`, site.file);
  const self = of && instance(of);
  const handler = of && self && findMethod(tracer, of, action, self);
  // `resources` routes actions that a controller may never define. Those answer 404, or only render.
  if (!of || !self || !handler) return [];
  self.fields.set("action_name", constant(action)).set("controller_name", constant(controller.split("/").at(-1) ?? ""));
  const { filters, skipped } = filtersOf(tracer, of, action);
  const isPublic = skipped.some(({ callback }) =>
    /authenticat(?!.*token)|login|require_user|authoriz/.test(stringOf(callback) ?? ""),
  );
  const run = (): void => void invoke(tracer, handler, []);
  return [
    httpEntry("rails", verb, route, site, {
      handler,
      name: `${controller}#${action}`,
      run,
      isPublic,
      guards: [...guards, ...filters.map((filter) => guardOf(tracer, of, self, filter))],
    }),
  ];
}

function onController(tracer: Tracer, call: Call, self: Value): Maybe {
  const { name, args, site, result } = call;
  if (self.kind === "class") {
    if (/_(?:action|filter)$/.test(name)) tracer.register("rails filters", result);
    return undefined;
  }
  if (name === "params") return { ...outside("request.params"), taint: { source: "parameter" } };
  if (name === "request") return tracer.record.request;
  if (name === "session" || name === "cookies") return outside(`request.${name}`);
  if (/^authenticate_with_http_/.test(name))
    return runCallbacks(tracer, args, [keyedValue(tracer, "headers", "authorization", site)]) ?? unknown();
  if (name === "respond_to") return runCallbacks(tracer, args, [outside("response")]);
  if (/^authorize!?$/.test(name)) {
    authenticates(tracer, name === "authorize" ? "Pundit" : "CanCan", site);
    return args[0] ?? unknown();
  }
  if (name === "policy_scope" && args[0]?.kind === "class")
    return rowsOf(args[0], undefined, [tainted(unknown(), { source: "identity" })]);
  const [, who] = /^current_(\w+)$/.exec(name) ?? /^(?:(\w+)_)?(?:signed|logged)_in\?$/.exec(name) ?? [];
  if (!who && !name.endsWith("_in?")) return undefined;
  const model = name.startsWith("current_") ? rubyClass(tracer, camelCase(who ?? ""), site.file) : undefined;
  return tainted(model ? rowsOf(model) : unknown(name), readsIdentity(tracer, name, site));
}

/** The table that is being drawn, while routes.rb runs. */
let table: RouteTable | null = null;

export const rails: Framework = {
  name: "rails",
  language: "ruby",
  packages: /^(?:rails|railties|actionpack)\b/m,
  member(of, name, tracer, site) {
    // `Current.user` is set by an earlier filter, and read anywhere.
    if (of.kind !== "class" || !baseMatching(tracer, of, /CurrentAttributes$/) || /^(?:set|reset)$/.test(name))
      return undefined;
    const model = rubyClass(tracer, camelCase(name), site.file);
    const value = model ? rowsOf(model) : unknown(name);
    return /user|session|account|identity/.test(name)
      ? tainted(value, readsIdentity(tracer, `Current.${name}`, site))
      : value;
  },
  assign(of, name, _, tracer, site) {
    if (of.kind === "class" && baseMatching(tracer, of, /^RailsSettings/))
      tracer.unresolved("call", `${of.name}.${name}=`, "a library saves the setting", site);
  },
  call(call, tracer) {
    const { name, receiver, site, node, args, result } = call;
    if (table && /config\/routes/.test(site.file)) return table.call(call);
    if (isFromRequest(receiver) && pathOf(receiver).startsWith("request.")) {
      if (/^(?:permit|expect)$/.test(name)) {
        tracer.readsBody(site);
        tracer.validated("strong-parameters", tracer.frame.entered?.node.name ?? dottedName(node), site);
        return { ...result, taint: { source: "body" } };
      }
      if (/^(?:permit!|to_unsafe_h(?:ash)?)$/.test(name)) return bodyOf(tracer, site);
      if (name === "require" && args.length > 0) return result;
    }
    return receiver && baseMatching(tracer, receiver, CONTROLLER) ? onController(tracer, call, receiver) : undefined;
  },
  discover(tracer) {
    return tracer.program
      .sources("ruby")
      .filter(({ path }) => /(?:^|\/)config\/routes\.rb$/.test(path))
      .flatMap(({ path }) => {
        const own = new RouteTable(tracer, parentOf(parentOf(path)));
        table = own;
        try {
          tracer.asSetup(() => own.read(path));
        } finally {
          table = null;
        }
        return own.routes.flatMap((route) => entryOf(tracer, route));
      });
  },
};
