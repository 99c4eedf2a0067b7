// config/routes.rb, run as the little language that it is.

import { pluralOf, singularOf } from "../../core/inflect.ts";
import { joinPath } from "../../core/paths.ts";
import { invoke } from "../trace/calls.ts";
import { evaluate } from "../trace/evaluate.ts";
import type { Call } from "../trace/library.ts";
import { Scope } from "../trace/scope.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  entriesOf,
  type FunctionValue,
  isFunction,
  type Maybe,
  NONE,
  option,
  positional,
  type Site,
  stringOf,
  stringsOf,
  type Value,
} from "../trace/values.ts";
import { type Guard, joinRoute, WRITE_VERBS } from "./entry.ts";
import { pathText } from "./router.ts";

export interface RailsRoute {
  verb: string;
  route: string;
  /** Such as `admin/posts`. */
  controller: string;
  action: string;
  site: Site;
  guards: Guard[];
}

interface Place {
  path: string;
  module: string;
  guards: Guard[];
  controller?: string;
  /** Inside a resource: its paths for the collection and for one member. */
  on?: { collection: string; member: string };
  /** The path of the enclosing namespaces alone, where shallow routes go. */
  shallowPath: string;
  isShallow?: boolean;
}

const ACTIONS: [action: string, verb: string, isMember: boolean, tail?: string][] = [
  ["index", "GET", false],
  ["new", "GET", false, "new"],
  ["create", "POST", false],
  ["show", "GET", true],
  ["edit", "GET", true, "edit"],
  ["update", "PATCH", true],
  ["update", "PUT", true],
  ["destroy", "DELETE", true],
];

const within = (module: string, name: string): string =>
  name.startsWith("/") ? name.slice(1) : [module, name].filter(Boolean).join("/");

export class RouteTable {
  readonly routes: RailsRoute[] = [];
  private place: Place = { path: "", module: "", guards: [], shallowPath: "" };
  private readonly concerns = new Map<string, FunctionValue>();
  private readonly drawn = new Set<string>();

  constructor(
    private readonly tracer: Tracer,
    private readonly folder: string,
  ) {}

  read(path: string): void {
    const [language, unit] = (!this.drawn.has(path) && this.tracer.program.parse(path)) || [];
    this.drawn.add(path);
    if (!language || !unit) return;
    const module = { path, language, unit } as Scope["module"];
    module.scope = new Scope(module, null);
    evaluate(this.tracer, { kind: "block", body: unit.body }, module.scope);
  }

  private inside(changes: Partial<Place>, body: Maybe): void {
    const outer = this.place;
    this.place = { ...outer, ...changes };
    if (isFunction(body)) invoke(this.tracer, body, []);
    this.place = outer;
  }

  private add(verb: string, path: string, controller: string, action: string, site: Site): void {
    this.routes.push({
      verb,
      route: joinRoute(path.replace(/\((?:[^()]|\([^()]*\))*\)/g, "")),
      controller,
      action,
      site,
      guards: this.place.guards,
    });
  }

  private resource(name: string, isPlural: boolean, args: Value[], site: Site): void {
    const { place } = this;
    const text = (key: string): string | undefined => stringOf(option(args, key));
    const module = within(place.module, text("module") ?? "");
    const controller = within(
      module,
      text("controller") ?? (isPlural || singularOf(name) === name ? (isPlural ? name : pluralOf(name)) : name),
    );
    const isShallow = option(args, "shallow") ? option(args, "shallow")?.kind === "constant" : place.isShallow;
    const key = text("param") ?? "id";
    const collection = `${place.path}/${text("path") ?? name}`;
    const base = isShallow && isPlural ? `${place.shallowPath}/${text("path") ?? name}` : collection;
    const member = isPlural ? `${base}/:${key}` : collection;
    const [only, except] = [option(args, "only"), stringsOf(option(args, "except"))];
    for (const [action, verb, isMember, tail = ""] of ACTIONS) {
      const isWanted =
        (!only || stringsOf(only).includes(action)) && !except.includes(action) && (isPlural || action !== "index");
      if (isWanted) this.add(verb, `${isMember ? member : collection}/${tail}`, controller, action, site);
    }
    const nested = {
      path: isPlural ? `${base}/:${singularOf(text("as") ?? name)}_${key}` : collection,
      module,
      controller,
      on: { collection, member },
      isShallow,
    };
    this.inside(nested, args.at(-1));
    for (const concern of stringsOf(option(args, "concerns"))) this.inside(nested, this.concerns.get(concern));
  }

  private match(verbs: string[], args: Value[], site: Site): void {
    const { place } = this;
    const [arrow] = args
      .flatMap(entriesOf)
      .filter(
        ([key]) =>
          positional(args).length === 0 && !/^(?:to|as|via|on|action|controller|constraints|defaults)$/.test(key),
      );
    const to = option(args, "to") ?? arrow?.[1];
    const target = stringOf(to);
    if (to && target === undefined) return;
    const on = stringOf(option(args, "on"));
    const base = (on === "member" || on === "collection" ? place.on?.[on] : undefined) ?? place.path;
    for (const path of arrow ? [arrow[0]] : positional(args).map(pathText)) {
      const words = path.split("/").filter((part) => /^[\w-]+$/.test(part));
      const [named, action] = target?.includes("#")
        ? target.split("#")
        : [stringOf(option(args, "controller")), target ?? stringOf(option(args, "action")) ?? words.at(-1)];
      const controller = named
        ? within(place.module, named)
        : (place.controller ?? within(place.module, words.slice(0, -1).join("/")));
      for (const verb of verbs)
        this.add(
          verb,
          `${base}/${stringOf(option(args, "path")) ?? path}`,
          controller,
          action?.replaceAll("-", "_") ?? "",
          site,
        );
    }
  }

  call({ name, args, site }: Call): Maybe {
    const { place } = this;
    const body = args.at(-1);
    const given = positional(args).filter((arg) => !isFunction(arg));
    const text = (key: string): string | undefined => stringOf(option(args, key));
    const first = stringOf(given[0]) ?? "";
    if (/^resources?$/.test(name))
      for (const each of given.flatMap(stringsOf)) this.resource(each, name === "resources", args, site);
    else if (/^(?:get|post|put|patch|delete)$/.test(name)) this.match([name.toUpperCase()], args, site);
    else if (name === "match")
      this.match(
        stringsOf(option(args, "via")).flatMap((verb) => (verb === "all" ? WRITE_VERBS : [verb.toUpperCase()])),
        args,
        site,
      );
    else if (name === "namespace" || name === "scope") {
      const part = text("path") ?? given.map(pathText).join("/");
      const module = within(place.module, text("module") ?? (name === "namespace" ? first : ""));
      const controller = text("controller")
        ? within(module, text("controller") ?? "")
        : name === "scope"
          ? place.controller
          : undefined;
      this.inside(
        {
          path: `${place.path}/${part}`,
          shallowPath: `${place.shallowPath}/${part}`,
          module,
          controller,
          isShallow: option(args, "shallow") ? true : place.isShallow,
        },
        body,
      );
    } else if (name === "member" || name === "collection") this.inside({ path: place.on?.[name] ?? place.path }, body);
    else if (name === "controller") this.inside({ controller: within(place.module, first) }, body);
    else if (name === "shallow") this.inside({ isShallow: true }, body);
    else if (/^authenticated?$/.test(name))
      this.inside({ guards: [...place.guards, { name, site, role: "auth" }] }, body);
    else if (name === "concern" && isFunction(body)) this.concerns.set(first, body);
    else if (name === "concerns")
      for (const concern of given.flatMap(stringsOf)) this.inside({}, this.concerns.get(concern));
    else if (name === "draw" && first) this.read(joinPath(this.folder, "config/routes", `${first}.rb`));
    else if (/^(?:draw|constraints|defaults|with_options|devise_scope|unauthenticated|as)$/.test(name))
      this.inside({}, body);
    else return undefined;
    return NONE;
  }
}
