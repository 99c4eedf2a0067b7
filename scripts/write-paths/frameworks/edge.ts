// Supabase Edge Functions and Cloudflare Workers.

import { joinPath, parentOf } from "../../core/paths.ts";
import { asRecord, asString, dig } from "../../core/values.ts";
import { dottedName, visitNodes } from "../model/ir.ts";
import { exportOf, runModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import { fieldOf, isFunction, outside, type Site, unknown, type Value } from "../trace/values.ts";
import {
  callHandler,
  type Entry,
  type Framework,
  type Guard,
  httpEntry,
  innermost,
  jobEntry,
  siteOr,
  WRITE_VERBS,
} from "./entry.ts";

export const EDGE_FUNCTION = /(?:^|\/)supabase\/functions\/([^/_][^/]*)\/index\.[jt]s$/;
export const WORKER_CONFIG = /(?:^|\/)wrangler\.(?:toml|jsonc?)$/;

function verbsTested(tracer: Tracer, path: string): string[] {
  const found = new Set<string>();
  visitNodes({ kind: "block", body: tracer.modules.get(path)?.unit.body ?? [] }, (node) => {
    if (node.kind !== "operator" || !node.operands.some((each) => /method$|^switch subject$/.test(dottedName(each))))
      return;
    for (const each of node.operands)
      if (each.kind === "literal" && WRITE_VERBS.includes(String(each.value))) found.add(String(each.value));
  });
  return found.size > 0 ? [...found] : ["POST"];
}

function edgeEntries(
  tracer: Tracer,
  framework: string,
  route: string,
  handler: Value,
  site: Site,
  name: string,
  guards: Guard[],
): Entry[] {
  const run = (request: Value): void => {
    // One function serves every path, so none is ruled out.
    if (request.kind === "outside") for (const key of ["pathname", "originalUrl"]) request.fields?.delete(key);
    callHandler(tracer, handler, [request, outside("worker env"), unknown("ctx")], site);
  };
  return verbsTested(tracer, site.file).map((verb) =>
    httpEntry(framework, verb, route, site, {
      type: "edge-function-write",
      handler: innermost(handler),
      name,
      guards,
      run,
    }),
  );
}

export const supabaseFunctions: Framework = {
  name: "supabase-edge",
  language: "javascript",
  packages: /^$/,
  call({ path, args, result, site }, tracer) {
    if (!EDGE_FUNCTION.test(site.file) || !/^(?:Deno\.serve|std\b.*\.serve)$/.test(path)) return undefined;
    const handler = args.findLast((arg) => innermost(arg));
    if (handler) tracer.register(`served by ${site.file}`, handler);
    return result;
  },
  discover(tracer) {
    const { tree } = tracer.program.scan.context;
    return tracer.program.sources("javascript").flatMap(({ path }) => {
      const name = EDGE_FUNCTION.exec(path)?.[1];
      if (!name || !runModule(tracer, path)) return [];
      const handler = tracer.registered(`served by ${path}`)[0] ?? fieldOf(exportOf(tracer, path, "default"), "fetch");
      const config = joinPath(parentOf(parentOf(parentOf(path))), "config.toml");
      const site = siteOr(innermost(handler), { file: path, line: 1 });
      const checksJwt = !tree.has(config) || dig(tree.data(config), "functions", name, "verify_jwt") !== false;
      return handler
        ? edgeEntries(
            tracer,
            "supabase-edge",
            `/functions/v1/${name}`,
            handler,
            site,
            name,
            checksJwt ? [{ name: "verify_jwt", site, role: "auth" }] : [],
          )
        : [];
    });
  },
};

export const workers: Framework = {
  name: "cloudflare-workers",
  language: "javascript",
  packages: /^(?:wrangler|@cloudflare\/workers-types)$/m,
  call({ path, args, site, callee, result }, tracer) {
    if (!/^worker env\.\w+\.send(?:Batch)?$/.test(path)) return undefined;
    const binding = callee.parent?.kind === "outside" ? callee.parent.name : "";
    const { tree } = tracer.program.scan.context;
    const producers = tree
      .matching(WORKER_CONFIG)
      .flatMap((config) => [dig(tree.data(config), "queues", "producers")].flat());
    const queue = asString(asRecord(producers.find((each) => asRecord(each).binding === binding)).queue);
    tracer.write(site, { kind: "queue-publish", target: queue ?? binding, inputs: args, isSelfServed: !queue });
    return result;
  },
  discover(tracer) {
    const { tree } = tracer.program.scan.context;
    return tree.matching(WORKER_CONFIG).flatMap((config) => {
      const settings = tree.data(config);
      const path = joinPath(parentOf(config), asString(settings.main) ?? "src/index.ts");
      if (!tracer.program.sources("javascript").some((file) => file.path === path)) return [];
      const worker = exportOf(tracer, path, "default");
      const name = asString(settings.name) ?? "worker";
      const queues = [dig(settings, "queues", "consumers")]
        .flat()
        .flatMap((each) => asString(asRecord(each).queue) ?? []);
      return ["fetch", "scheduled", "queue"].flatMap((event) => {
        const handler = fieldOf(worker, event);
        if (!isFunction(handler)) return [];
        const site = siteOr(handler, { file: path, line: 1 });
        const run = (): void => callHandler(tracer, handler, [unknown(event), outside("worker env")], site);
        if (event === "fetch")
          return /\.fetch\(req/.test(tracer.program.text(path)) && tracer.routers.length > 0
            ? []
            : edgeEntries(tracer, "cloudflare-workers", "/", handler, site, name, []);
        return event === "scheduled"
          ? [jobEntry("cron-job", "cloudflare-workers", null, site, handler, run, { isScheduled: true })]
          : queues.map((queue) => jobEntry("queue-consumer", "cloudflare-workers", queue, site, handler, run));
      });
    });
  },
};
