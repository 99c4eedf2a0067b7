// Routers as setup code builds them, and the full routes that they come to.

import { WRITE_PATH_LIMITS } from "../../core/limits/write-paths.ts";
import { dottedName } from "../model/ir.ts";
import type { Call } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import { type Maybe, type Outside, outside, pathOf, type Site, textOf, type Value } from "../trace/values.ts";
import { type Entry, type Guard, httpEntry, joinRoute, UNKNOWN_PART } from "./entry.ts";

export interface RouteStep
  extends Pick<Entry, "run" | "guards" | "site">,
    Partial<Pick<Entry, "handler" | "isPublic" | "name">> {
  kind: "route";
  verbs: string[];
  path: string;
}

export interface UseStep {
  kind: "use";
  path: string;
  guards: Guard[];
  except?: string[];
  /** It covers the routes that came before it too. */
  coversAll?: boolean;
}

export type Step =
  RouteStep | UseStep | { kind: "mount"; path: string; router: Router; guards: Guard[]; replacesPrefix?: boolean };

export interface Router {
  framework: string;
  site: Site;
  prefix: string;
  steps: Step[];
  /** It serves requests without being mounted. */
  isApp: boolean;
  isMounted: boolean;
  /** Its middleware goes on to cover what its parent mounts later, as in Express. */
  leaks?: boolean;
}

export function newRouter(tracer: Tracer, framework: string, site: Site, parts: Partial<Router> = {}): Router {
  const router = { framework, site, prefix: "", steps: [], isApp: false, isMounted: false, ...parts };
  tracer.routers.push(router);
  tracer.record.events++;
  return router;
}

export const routerValue = (router: Router): Outside => outside("router", { router });
export const routerOf = (value: Maybe): Router | undefined =>
  pathOf(value) === "router" ? value?.marks?.router : undefined;

/** Makes a value a router where it stands, for a parameter or field that only its type shows to be one. */
export function adopt(value: Outside, router: Router): Router {
  Object.assign(value, { path: "router", marks: { router } });
  return router;
}

export function mount(
  parent: Router,
  path: string,
  router: Router,
  guards: Guard[] = [],
  replacesPrefix = false,
): Router {
  router.isMounted = true;
  parent.steps.push({ kind: "mount", path, router, guards, replacesPrefix });
  return router;
}

export const childOf = (tracer: Tracer, parent: Router, path: string, site: Site, guards: Guard[] = []): Router =>
  mount(parent, path, newRouter(tracer, parent.framework, site), guards);

export const pathText = (value: Maybe): string =>
  value ? (textOf(value, UNKNOWN_PART) ?? (value.kind === "constant" ? "" : UNKNOWN_PART)) : "";

/** How an argument is written, where the arguments and their values still line up. */
export function writtenAs({ node, args }: Call, value: Value): string {
  return node?.args.length === args.length ? dottedName(node.args[args.indexOf(value)]) : "";
}

export function covers(prefix: string, route: string): boolean {
  const wanted = joinRoute(prefix).split("/").slice(1).filter(Boolean);
  const parts = route.split("/").slice(1);
  const star = wanted.findIndex((part) => part.includes("*"));
  return wanted.every(
    (part, at) =>
      (star >= 0 && at > star) ||
      (at === star
        ? (parts[at] ?? "").startsWith(part.replace(/[({]?\.?\*.*/, ""))
        : part === parts[at] || (part.startsWith("{") && at < parts.length)),
  );
}

export function isMountedTooDeep({ program }: Tracer, depth: number, { file, line }: Site): boolean {
  const { mountDepth } = WRITE_PATH_LIMITS;
  if (depth > mountDepth)
    program.warn(file, line, `routers nest deeper than ${mountDepth}, so these routes are left out`);
  return depth > mountDepth;
}

function walk(
  tracer: Tracer,
  router: Router,
  prefix: string,
  inherited: UseStep[],
  above: Router[],
  found: Entry[],
): UseStep[] {
  if (above.includes(router) || isMountedTooDeep(tracer, above.length, router.site)) return inherited;
  const placed = (step: UseStep): UseStep => ({ ...step, path: joinRoute(prefix, step.path) });
  const hoisted = router.steps.filter((step): step is UseStep => step.kind === "use" && Boolean(step.coversAll));
  let active = [...inherited, ...hoisted.map(placed)];
  for (const step of router.steps) {
    if (step.kind === "use") {
      if (!step.coversAll) active = [...active, placed(step)];
    } else if (step.kind === "mount") {
      const path = joinRoute(prefix, step.path);
      const own: UseStep = { kind: "use", path, guards: step.guards };
      const after = walk(
        tracer,
        step.router,
        joinRoute(path, step.replacesPrefix ? "" : step.router.prefix),
        [...active, own],
        [...above, router],
        found,
      );
      if (step.router.leaks) active = after;
    } else {
      const route = joinRoute(prefix, step.path);
      const shared = active
        .filter(({ path, except }) => covers(path, route) && !except?.some((each) => joinRoute(each) === route))
        .flatMap(({ guards }) => guards);
      const { run, handler, isPublic, site } = step;
      for (const verb of step.verbs)
        found.push(
          httpEntry(router.framework, verb, route, site, {
            run,
            handler,
            isPublic,
            guards: [...shared, ...step.guards],
            ...(step.name ? { name: step.name } : {}),
          }),
        );
    }
  }
  return active;
}

const LOADS_BY_LISTING =
  /readdir|\bglob\b|require\([^"')]|import\([^"')]|import_module|iter_modules|consign|require-(?:dir|all)/;

/** Every route of every router. One that nothing mounts is either dead code, or mounted in a way that was not seen. */
export function routedEntries(tracer: Tracer): Entry[] {
  const { program, routers } = tracer;
  const appPackages = new Set(routers.filter(({ isApp }) => isApp).map(({ site }) => program.packageOf(site.file)));
  const mayLoad = (folder: string): boolean =>
    tracer.once(
      `loads by listing ${folder}`,
      () =>
        tracer.registered("unseen mounts").length > 0 ||
        [...tracer.modules.keys()].some(
          (path) => program.packageOf(path) === folder && LOADS_BY_LISTING.test(program.text(path)),
        ),
    );
  const roots = routers.filter(({ isMounted }) => !isMounted).sort((a, b) => Number(b.isApp) - Number(a.isApp));
  return roots.flatMap((router) => {
    const found: Entry[] = [];
    walk(tracer, router, router.prefix, [], [], found);
    const folder = program.packageOf(router.site.file);
    if (router.isApp || found.length === 0) return found;
    const isUsed =
      program.imported().has(router.site.file) || router.site.file.endsWith(".go") || router.site.file.endsWith(".rs");
    if (appPackages.has(folder) && !isUsed && !mayLoad(folder)) {
      program.warn(router.site.file, router.site.line, "defines routes that nothing mounts, so they are left out");
      return [];
    }
    const reason = "where its router is mounted was not found, so a prefix or a guard may be missing";
    return found.map((entry) => ({
      ...entry,
      unresolved: [{ kind: "route" as const, name: entry.route ?? "", reason, ...router.site }],
    }));
  });
}
