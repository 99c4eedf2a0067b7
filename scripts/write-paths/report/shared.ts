import { unique } from "../../core/collections.ts";
import { SEVERITIES, type Severity, severityRank } from "../../core/findings.ts";
import { plural } from "../../core/wording.ts";
import type { WriteMap, WritePath } from "../types.ts";

const worstByMap = new WeakMap<WriteMap, Map<string | null, Severity>>();

export function worstOf(map: WriteMap, { id }: WritePath): Severity | undefined {
  // Findings are sorted worst first, so in reverse the worst is set last.
  if (!worstByMap.has(map))
    worstByMap.set(map, new Map(map.findings.toReversed().map(({ path_id, severity }) => [path_id, severity])));
  return worstByMap.get(map)?.get(id);
}

/** Worst first, then widest. */
export function byRisk(map: WriteMap): WritePath[] {
  const rank = (path: WritePath): number => {
    const worst = worstOf(map, path);
    return worst ? severityRank(worst) : SEVERITIES.length;
  };
  return map.paths.toSorted((a, b) => rank(a) - rank(b) || b.fan_out_count - a.fan_out_count);
}

export const targetNames = (path: WritePath): string[] => unique(path.persistence_targets.map(({ target }) => target));

/** Names of files and folders that tell how code is laid out, and not what it is about. */
const LAYOUT_NAME =
  /^(?:src|app|lib|utils?|server|api|pages?|layout|route|index|main|actions?|components|jobs?|tasks?|workers?|crons?|resolvers?|mutations?|[[(@].*)$/i;

/** The first part of the route that names something. With no URL, the last such part of the file's path. */
export function domainOf({ entry }: WritePath): string {
  if (entry.type === "trpc-mutation" && entry.route) return entry.route.replace(/\..*/, "");
  if (entry.framework === "pg_cron") return "database";
  if (!entry.verb)
    return (
      entry.file
        .replace(/\.[^/]*$/, "")
        .split("/")
        .findLast((part) => part && !LAYOUT_NAME.test(part)) ?? "root"
    );
  return entry.route?.split("/").find((part) => part && !/^(?:api|v\d+|functions|\{.*)$/.test(part)) ?? "root";
}

export function headline({ totals, stack, unreached_writes }: WriteMap): string {
  if (totals.paths > 0) return `${plural(totals.paths, "write path")} to ${plural(totals.targets, "target")}`;
  if (unreached_writes.length > 0)
    return `No write paths found, but ${plural(unreached_writes.length, "write")} that no entry reaches`;
  return stack.unsupported.length > 0
    ? `No write paths found, but this stack is not fully supported (${stack.unsupported.join(", ")})`
    : "No write paths found";
}
