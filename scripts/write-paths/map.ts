// Finds the entries, follows each, and runs the rules.

import { compareText, groupBy, unique, uniqueBy } from "../core/collections.ts";
import type { Draft } from "../core/findings.ts";
import { splitLines } from "../core/lines.ts";
import { asList, asRecord, asString } from "../core/values.ts";
import { truncate } from "../core/wording.ts";
import type { Schema } from "../database/model.ts";
import { projectSchemas } from "../database/project.ts";
import type { Scan } from "../scan/scan.ts";
import { frameworksIn, LIBRARIES, unsupportedIn } from "./catalog.ts";
import { migrationWrites, triggerLinks } from "./database.ts";
import { definerFunctions } from "./definers.ts";
import { type Followed, follow } from "./follow.ts";
import { type Entry, WRITE_VERBS } from "./frameworks/entry.ts";
import { routedEntries } from "./frameworks/router.ts";
import { pgCronEntries } from "./jobs/pg-cron.ts";
import { identityOf, labelOf, pathEntryOf, pathOf } from "./paths.ts";
import { unreachedWithoutRls } from "./rules/access.ts";
import { deadTriggers } from "./rules/dead-trigger.ts";
import { RULES } from "./rules/index.ts";
import { Program } from "./trace/program.ts";
import { Tracer } from "./trace/tracer.ts";
import { isDatabaseKind, type PathFinding, type WriteMap } from "./types.ts";
import { unreachedWrites } from "./unreached.ts";

/** The map before the ignore file and the model's notes are applied. */
export interface Traced
  extends Pick<
    WriteMap,
    | "stack"
    | "paths"
    | "read_only"
    | "unreached_writes"
    | "definer_functions"
    | "warnings"
    | "triggers"
    | "migration_writes"
  > {
  drafts: Draft<PathFinding>[];
  hasUnreadSchema: boolean;
  unreadFiles: number;
}

export const hasEntries = (scan: Scan): boolean => frameworksIn(new Program(scan)).length > 0;

/** Vercel calls these routes on a schedule. */
function markVercelCrons({ program }: Tracer, entries: Entry[]): void {
  const { tree } = program.scan.context;
  const routes = tree
    .named("vercel.json")
    .flatMap((path) => asList(tree.data(path).crons))
    .map((each) => asString(asRecord(each).path)?.replace(/\?.*/, ""));
  for (const entry of entries)
    if (entry.verb === "GET" && routes.includes(entry.route ?? ""))
      Object.assign(entry, { type: "cron-job", isScheduled: true });
}

function isPath({ entry, writes, record }: Followed): boolean {
  if (entry.verb === "GET")
    return writes.some(({ kind }) => !/^(?:cache|redis|metric|event|external-api|fs)-/.test(kind));
  return writes.length > 0 || record.unresolved.some(({ kind }) => kind !== "guard" && kind !== "route");
}

export async function traceProject(scan: Scan, live?: Schema): Promise<Traced> {
  const program = new Program(scan);
  const frameworks = frameworksIn(program);
  const found = await projectSchemas(scan.walk);
  const schemas = live ? [live, ...found.schemas.filter(({ kind }) => kind === "prisma")] : found.schemas;
  await program.loadParsers(unique(frameworks.map(({ language }) => language)));
  const tracer = new Tracer(program, schemas, [
    ...frameworks.map((each) => ({ ...each, languages: [each.language] })),
    ...LIBRARIES,
  ]);
  for (const framework of frameworks) framework.setUp?.(tracer);
  const discovered = frameworks.flatMap((framework) => framework.discover?.(tracer) ?? []);
  const entries = uniqueBy(
    [...routedEntries(tracer), ...discovered, ...tracer.entries, ...pgCronEntries(tracer)],
    (entry) => identityOf(tracer, entry),
  )
    .filter(({ verb }) => verb === null || verb === "GET" || WRITE_VERBS.includes(verb))
    .sort((a, b) => compareText(a.site.file, b.site.file) || a.site.line - b.site.line);
  markVercelCrons(tracer, entries);

  const all = entries.map((entry) => follow(tracer, entry));
  const consumers = groupBy(
    all.filter(({ entry }) => entry.type === "queue-consumer" || entry.isScheduled),
    ({ entry }) => entry.route,
  );
  const published = new Set(
    all.flatMap(({ writes }) => writes.filter(({ kind }) => kind === "queue-publish").map(({ target }) => target)),
  );
  // Code that no entry reaches may publish too, so a mention beside a publishing call is enough for silence.
  const isPublished = (queue: string): boolean =>
    published.has(queue) ||
    tracer.registered(`scheduled ${queue}`).length > 0 ||
    [...program.files.keys()].some(
      (path) =>
        program.text(path).includes(queue) &&
        new RegExp(
          `${queue.replace(/\W/g, "\\$&")}(?:\\.(?:perform_|set\\(|delay|apply_async|si?\\()|::dispatch)`,
        ).test(program.text(path)),
    );
  const consumed = new Set(consumers.keys());
  const drafts: Draft<PathFinding>[] = [];
  const paths = all.filter(isPath).map((followed) => {
    const path = pathOf(tracer, followed, consumers);
    for (const { id, check } of RULES) {
      const risk = check({ ...followed, path, label: labelOf(path.entry), schemas, consumed, isPublished });
      if (!risk) continue;
      const { severity, site, message, fix } = risk;
      const evidence = truncate(splitLines(program.text(site.file))[site.line - 1]?.trim() ?? "", 200);
      drafts.push({ rule: id, severity, file: site.file, line: site.line, evidence, message, fix, path_id: path.id });
    }
    return path;
  });

  const unreached = unreachedWrites(tracer);
  const unsupported = unsupportedIn(program);
  for (const name of unsupported)
    program.warn(".", null, `${name} is not supported, so its writes are not in this map`);
  const kinds = paths
    .flatMap(({ persistence_targets }) => persistence_targets.map(({ kind }) => kind))
    .filter(isDatabaseKind);
  const isWriteVerb = ({ entry }: Followed): boolean =>
    entry.verb ? entry.verb !== "GET" : /mutation|action/.test(entry.type);
  return {
    stack: {
      frameworks: unique(entries.map(({ framework }) => framework)).sort(),
      persistence: unique(
        kinds.map((kind) => kind.replace(/-(?:write|from.*|rpc|insert|update|delete|upsert)$|^raw-/, "")),
      ).sort(),
      schemas: schemas.map(({ label, kind }) => (kind === "live" ? "the live database" : label)),
      unsupported,
    },
    paths,
    read_only: all.filter((each) => !isPath(each) && isWriteVerb(each)).map((each) => ({ entry: pathEntryOf(each) })),
    unreached_writes: unreached,
    definer_functions: definerFunctions(program, schemas),
    drafts: uniqueBy(
      [...drafts, ...deadTriggers(schemas, paths), ...unreachedWithoutRls(schemas, unreached)],
      ({ path_id, rule, evidence }) => `${path_id ?? evidence} ${rule}`,
    ),
    warnings: [
      ...program.warnings,
      ...found.warnings.map(({ file, line, message }) => ({ file: file ?? ".", line, message })),
    ],
    triggers: triggerLinks(schemas),
    migration_writes: migrationWrites(program, schemas),
    hasUnreadSchema: schemas.length === 0 && found.warnings.length > 0,
    unreadFiles: program.unread.size,
  };
}
