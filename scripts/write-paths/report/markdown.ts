import { groupBy, unique } from "../../core/collections.ts";
import { describeSeverities, placeOf, SEVERITIES } from "../../core/findings.ts";
import { WRITE_PATH_LIMITS } from "../../core/limits/write-paths.ts";
import { bullets, code, escapeMarkdown, fence, paragraphs, table } from "../../core/reporters/markdown.ts";
import { listed, plural } from "../../core/wording.ts";
import { labelOf } from "../paths.ts";
import type { Target, WriteMap, WritePath } from "../types.ts";
import { domainDiagrams, pathSequence, systemDiagrams, triggerDiagrams } from "./diagrams.ts";
import { findingsTable } from "./register.ts";
import { byRisk, domainOf, headline, targetNames, worstOf } from "./shared.ts";

const NONE = "None.";
const codes = (items: readonly string[], most = 8): string => listed(items.map(code), most) || "none";
const title = (path: WritePath): string => code(labelOf(path.entry));
const orNone = (items: readonly string[]): string => (items.length > 0 ? bullets(items) : NONE);
const diagrams = (sources: readonly string[]): string =>
  sources.map((source) => fence(source, "mermaid")).join("\n\n") || NONE;

function pathTable(paths: readonly WritePath[]): string {
  return table(
    ["Id", "Entry", "Auth", "Validator", "Writes", "Where"],
    paths.map((path) => [
      path.id,
      title(path),
      escapeMarkdown(path.auth.layer ?? "none"),
      path.validator?.lib ?? "none",
      codes(targetNames(path)),
      code(placeOf(path.entry)),
    ]),
  );
}

function bypassNote({ target, routine, bypasses_rls }: Target): string[] {
  if (!bypasses_rls) return [];
  const how =
    bypasses_rls === "service-role"
      ? "with the service role"
      : `by ${code(routine ?? "")}, a SECURITY DEFINER function`;
  return [`No policy applies to ${code(target)}: it is written ${how}`];
}

/** What can be written with none of the map's entries in between. */
function outsidePaths({ unreached_writes, definer_functions }: WriteMap): string[] {
  const writes = unreached_writes.map((each) => [
    each.target === null ? "chosen at run time" : code(each.target),
    each.operation ?? each.kind,
    (each.function ? code(each.function) : "") + (each.unused ? " (unused)" : ""),
    code(placeOf(each)),
  ]);
  const definers = definer_functions.map((each) => [
    code(each.name),
    codes(each.writes),
    each.reads_caller ? "yes" : "no",
    each.file ? code(placeOf(each)) : "",
  ]);
  return [
    writes.length > 0 &&
      paragraphs(
        `### Writes that no entry reaches (${writes.length})`,
        "Where a browser makes one of these, only row-level security guards it.",
        table(["Target", "Operation", "In", "Where"], writes),
      ),
    definers.length > 0 &&
      paragraphs(
        `### SECURITY DEFINER functions that a client can call (${definers.length})`,
        "These write as their owner, past row-level security. Check the caller in each, or revoke EXECUTE from `public`, `anon` and `authenticated`.",
        table(["Function", "Writes", "Asks who calls", "Where"], definers),
      ),
  ].filter((part) => part !== false);
}

function detail(map: WriteMap, path: WritePath): string {
  const { entry, middleware, validator, auth, handler } = path;
  const byModel = (source?: string): string => (source ? " *(model-traced)*" : "");
  const facts = [
    `Entry: ${entry.type}, ${entry.framework}, at ${code(placeOf(entry))}`,
    `Middleware: ${middleware.map(({ name, role }) => `${code(name)} (${role})`).join(", ") || "none"}`,
    `Auth: ${auth.layer ? code(auth.layer) : "none"}${auth.evidence ? ` at ${code(auth.evidence)}` : ""}${byModel(auth.source)}${auth.rls_policies.length > 0 ? `; policies ${codes(auth.rls_policies)}` : ""}`,
    ...unique(path.persistence_targets.flatMap(bypassNote)),
    `Validator: ${validator ? `${validator.lib} at ${code(placeOf(validator))}` : "none"}`,
    `Handler: ${code(placeOf(handler))}${handler.delegates_to.length > 0 ? `, through ${codes(handler.delegates_to)}` : ""}`,
    ...path.downstream_effects.map(
      ({ kind, name, target }) => `Then: ${kind} ${code(name)}${target ? ` to ${code(target)}` : ""}`,
    ),
    ...path.unresolved.map((each) => `Unresolved: ${code(each.name)} at ${code(placeOf(each))}: ${each.reason}`),
    ...map.findings
      .filter(({ path_id }) => path_id === path.id)
      .map(({ id, severity, rule }) => `Risk: ${id}, ${severity}, ${code(rule)}`),
  ];
  const rows = path.persistence_targets.map((each) => [
    code(each.target) + byModel(each.source),
    each.kind,
    each.operation ?? "",
    each.in_transaction ? "yes" : "no",
    code(placeOf(each)),
  ]);
  return paragraphs(
    `### ${title(path)} (${path.id})`,
    bullets(facts),
    rows.length > 0 && table(["Target", "Kind", "Operation", "In a transaction", "Where"], rows),
  );
}

function suggestions({ findings }: WriteMap): string {
  const lines = findings.flatMap(({ path_id, rule, severity, review }) =>
    review?.verdict === "refuted"
      ? [`${path_id}:${rule}  # ${review.reason.replace(/\s+/g, " ")}`]
      : rule === "unauth-write" && severity === "info"
        ? [`${path_id}:${rule}  # open on purpose`]
        : [],
  );
  return lines.length > 0
    ? paragraphs("Copy those that you agree with into `.write-path-ignore`.", fence(lines.join("\n"), "text"))
    : NONE;
}

export function mapMarkdown(map: WriteMap): string {
  const { stack, paths, findings, completeness, totals } = map;
  const ranked = byRisk(map);
  const detailed = ranked.slice(0, WRITE_PATH_LIMITS.detailedPaths);
  const writers = [
    ...groupBy(
      paths.flatMap((path) => path.persistence_targets.map((target) => ({ ...target, path }))),
      ({ target }) => target,
    ),
  ]
    .map(([target, own]) => ({
      target,
      kinds: unique(own.map(({ kind }) => kind)),
      paths: unique(own.map(({ path }) => path)),
    }))
    .sort((a, b) => b.paths.length - a.paths.length);
  const widest = paths.toSorted((a, b) => b.fan_out_count - a.fan_out_count).slice(0, 3);
  const unresolved = paths.flatMap((path) =>
    path.unresolved.map((each) => [title(path), code(each.name), each.reason, code(placeOf(each))]),
  );
  return `${paragraphs(
    "# Write-path map",
    table(
      ["Paths", "Write calls", "Targets", "Risks", "Completeness"],
      [
        [
          totals.paths,
          totals.write_calls,
          totals.targets,
          describeSeverities(findings),
          `${completeness.overall}%, ${completeness.tier}`,
        ],
      ],
    ),
    "## 1. Summary",
    `${escapeMarkdown(headline(map))}. Completeness measures the trace, not the code: coverage ${completeness.coverage}%, depth ${completeness.depth}%.`,
    paths.length > 0 &&
      bullets([
        `Widest paths: ${widest.map((path) => `${title(path)} (${path.fan_out_count})`).join(", ")}`,
        `Most written: ${
          writers
            .slice(0, 3)
            .map((each) => `${code(each.target)} (${plural(each.paths.length, "path")})`)
            .join(", ") || "none"
        }`,
        ...findings
          .filter(({ severity }) => severity !== "info")
          .slice(0, 5)
          .map(({ severity, message }) => `**${severity}:** ${escapeMarkdown(message)}`),
        ...map.definer_functions
          .slice(0, 5)
          .map(({ name }) => `A client can call ${code(name)}, which writes past row-level security`),
        ...completeness.gaps.map((gap) => `Gap: ${escapeMarkdown(gap)}`),
      ]),
    "## 2. Stack and persistence",
    bullets([
      `Frameworks: ${codes(stack.frameworks)}`,
      `Persistence: ${codes(stack.persistence)}`,
      `Schema: ${codes(stack.schemas)}`,
      `Migrations that change rows: ${codes(map.migration_writes.map(({ file }) => file))}`,
      ...map.warnings.map((each) => `Warning: ${code(placeOf(each))} ${escapeMarkdown(each.message)}`),
    ]),
    map.packages.length > 1 &&
      table(
        ["Package", "Paths", "Targets", "Findings"],
        map.packages.map((each) => [code(each.package), each.paths, each.targets, each.findings]),
      ),
    "## 3. Paths by severity",
    [...SEVERITIES, undefined]
      .flatMap((severity) => {
        const own = ranked.filter((path) => worstOf(map, path) === severity);
        return own.length > 0 ? [`### ${severity ?? "no risk found"} (${own.length})`, pathTable(own)] : [];
      })
      .join("\n\n") || NONE,
    unresolved.length > 0 && paragraphs("### Not resolved", table(["Entry", "What", "Why", "Where"], unresolved)),
    ...outsidePaths(map),
    "## 4. Paths by domain",
    orNone(
      [...groupBy(paths, (path) => (map.packages.length > 1 ? `${path.package}: ` : "") + domainOf(path))].map(
        ([domain, own]) => `**${escapeMarkdown(domain)}**: ${own.map(title).join(", ")}`,
      ),
    ),
    "## 5. Paths in detail",
    paths.length > detailed.length && `The ${detailed.length} riskiest. The JSON has all ${paths.length}.`,
    detailed.map((path) => detail(map, path)).join("\n\n") || NONE,
    "## 6. What writes each target",
    writers.length > 0
      ? table(
          ["Target", "Kind", "Written by"],
          writers.map((each) => [code(each.target), each.kinds.join(", "), listed(each.paths.map(title), 12)]),
        )
      : NONE,
    "## 7. Risk register",
    "[risk-register.md](risk-register.md) has these in the order to fix them.",
    findingsTable(findings),
    "## 8. Suggested ignore entries",
    suggestions(map),
    "## 9. Diagrams",
    "### A. System",
    "Entries are coloured by their worst risk: red critical, orange high, yellow medium, blue low or info, green none.",
    diagrams(systemDiagrams(map)),
    "### B. Sequences",
    diagrams(detailed.map(pathSequence)),
    "### C. Domains and their data",
    diagrams(domainDiagrams(map)),
    "### D. Triggers and functions",
    diagrams(triggerDiagrams(map)),
    "## 10. JSON sidecar",
    "[write-path-map.json](write-path-map.json) holds the whole map. To list what writes one table:",
    fence(`jq '.paths[] | select(any(.persistence_targets[]; .target == "users")) | .entry' write-path-map.json`, "sh"),
    "## 11. Suppressed and read-only entries",
    orNone([
      ...map.suppressed.map(
        ({ entry, rule, pattern, reason }) =>
          `${entry ? code(labelOf(entry)) : rule ? "No path" : "Writes that no entry reaches"}${rule ? `, ${code(rule)}` : ""}: suppressed by ${code(pattern)} (${escapeMarkdown(reason) || "no reason given"})`,
      ),
      ...map.read_only.map(({ entry }) => `${code(labelOf(entry))} writes nothing (${code(placeOf(entry))})`),
    ]),
  )}\n`;
}
