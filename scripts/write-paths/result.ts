// The finished map: suppressions, totals, and how complete the trace is.

import { groupBy, sum, unique } from "../core/collections.ts";
import { compareFindings, countBySeverity, type Draft, numberFindings } from "../core/findings.ts";
import { plural } from "../core/wording.ts";
import { applyIgnoreFile, type Ignored } from "./ignore-file.ts";
import type { Traced } from "./map.ts";
import { STEPS } from "./paths.ts";
import type { Completeness, PathFinding, UnreachedWrite, WriteMap, WritePath } from "./types.ts";

const FULLY_MAPPED = 95;

/** The model's findings are numbered last, in the order that they came, so that a merge changes no id. */
function numbered(drafts: readonly Draft<PathFinding>[]): PathFinding[] {
  const measured = drafts.filter(({ source }) => !source).sort(compareFindings);
  return numberFindings("WR", [...measured, ...drafts.filter(({ source }) => source)], () => 0).sort(compareFindings);
}

function completenessOf(traced: Traced, { paths, isUnread, unreached: listed }: Ignored): Completeness {
  const count = (test: (path: WritePath) => boolean): number => paths.filter(test).length;
  const percent = (part: number, whole: number): number => (whole === 0 ? 100 : Math.floor((100 * part) / whole));
  const untraced = count(({ persistence_targets }) => persistence_targets.length === 0);
  const entries = paths.length + traced.read_only.length;
  const { unsupported } = traced.stack;
  const unreached = listed.filter(({ unused }) => !unused);
  // Each function that writes with no entry before it counts as an entry that was not traced.
  const missed = traced.unreadFiles + unique(unreached.map((write) => `${write.file} ${write.function}`)).length;
  const coverage = entries === 0 && unsupported.length > 0 ? 0 : percent(entries - untraced, entries + missed);
  const depth = percent(
    count((path) => path.depth === STEPS),
    paths.length,
  );
  const unknownAuth = count(({ auth }) => auth.layer === "unknown");
  const unknownGuards = count(({ unresolved }) => unresolved.some(({ kind }) => kind === "guard"));
  const queues = unique(
    paths.flatMap(({ unresolved }) =>
      unresolved.filter(({ name }) => name === "queue-publish").map(({ file, line }) => `${file}:${line}`),
    ),
  ).length;
  const share = (part: number): number => part / Math.max(paths.length, 1);
  const deductions: [points: number, gap: string][] = [
    [traced.hasUnreadSchema ? 15 : 0, "the schema could not be read"],
    [traced.hasUnreadSchema ? 10 : 0, "its triggers are therefore not listed"],
    [isUnread ? 10 : 0, "the ignore file could not be read"],
    [10 * queues, `${plural(queues, "queue")} named at run time`],
    [10 * share(untraced), `${plural(untraced, "path")} with no known target`],
    [10 * share(unknownAuth), `${plural(unknownAuth, "path")} with unknown auth`],
    [5 * share(unknownGuards), `${plural(unknownGuards, "path")} with middleware that was not followed`],
    [unsupported.length > 0 ? 10 : 0, `not supported: ${unsupported.join(", ")}`],
  ];
  const score = Math.max(0, Math.floor(Math.min(coverage, depth) - sum(deductions, ([points]) => points)));
  const overall = unreached.length > 0 ? Math.min(score, FULLY_MAPPED - 1) : score;
  const partly = count(
    ({ unresolved, persistence_targets }) => unresolved.length > 0 && persistence_targets.length > 0,
  );
  const gaps = [
    [unreached.length, `${plural(unreached.length, "write")} that no entry reaches`] as const,
    ...deductions,
    [partly, `${plural(partly, "path")} traced in part`] as const,
    [traced.unreadFiles, `${plural(traced.unreadFiles, "file")} that did not parse`] as const,
  ];
  const tier =
    overall >= FULLY_MAPPED
      ? "FULLY MAPPED"
      : overall >= 80
        ? "MOSTLY MAPPED"
        : overall >= 60
          ? "PARTIALLY MAPPED"
          : "INSUFFICIENT";
  return { overall, coverage, depth, tier, gaps: gaps.filter(([points]) => points > 0).map(([, gap]) => gap) };
}

function unreachedWarning(writes: readonly UnreachedWrite[]): WriteMap["warnings"] {
  const inUse = writes.filter(({ unused }) => !unused);
  const message = `no entry reaches ${plural(inUse.length, "Supabase write")}, starting here: where a browser makes one, only row-level security guards it`;
  return inUse.slice(0, 1).map(({ file, line }) => ({ file, line, message }));
}

export function finishMap(root: string, traced: Traced): WriteMap {
  const ignored = applyIgnoreFile(root, traced.paths, traced.drafts, traced.unreached_writes);
  const { paths, suppressed, unreached: unreached_writes } = ignored;
  const { stack, read_only, definer_functions, triggers, migration_writes } = traced;
  const hidden = traced.unreached_writes.filter((write) => !unreached_writes.includes(write));
  const findings = numbered(
    ignored.drafts.filter(
      ({ path_id, file, line }) => path_id || !hidden.some((write) => write.file === file && write.line === line),
    ),
  );
  const findingsOf = groupBy(findings, ({ path_id }) => path_id);
  const targetsOf = (some: WritePath[]): number =>
    unique(some.flatMap(({ persistence_targets }) => persistence_targets.map(({ target }) => target))).length;
  return {
    stack,
    paths,
    read_only,
    unreached_writes,
    definer_functions,
    findings,
    suppressed,
    warnings: [...unreachedWarning(unreached_writes), ...traced.warnings, ...ignored.warnings],
    triggers,
    migration_writes,
    packages: [...groupBy(paths, (path) => path.package)].map(([name, own]) => ({
      package: name,
      paths: own.length,
      targets: targetsOf(own),
      findings: sum(own, ({ id }) => findingsOf.get(id)?.length ?? 0),
    })),
    completeness: completenessOf(traced, ignored),
    totals: {
      entries: traced.paths.length + read_only.length,
      paths: paths.length,
      read_only: read_only.length,
      write_calls: unique(
        paths.flatMap(({ persistence_targets }) => persistence_targets.map(({ file, line }) => `${file}:${line}`)),
      ).length,
      targets: targetsOf(paths),
      unresolved: sum(paths, ({ unresolved }) => unresolved.length),
      suppressed: suppressed.length,
      findings: countBySeverity(findings),
    },
  };
}
