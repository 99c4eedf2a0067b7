import { slug } from "github-slugger";
import { compareText, groupBy, tally } from "../../core/collections.ts";
import { placeOf, severityRank } from "../../core/findings.ts";
import { bullets, code, escapeMarkdown, fence, paragraphs, table } from "../../core/reporters/markdown.ts";
import { listed } from "../../core/wording.ts";
import { qualifiedName } from "../../database/model.ts";
import { byDomain } from "../analysis/domains.ts";
import { AUDIT_COLUMNS, columnsLike } from "../analysis/patterns.ts";
import { PII_KINDS } from "../analysis/pii.ts";
import { baseTables, type Dictionary, type TableEntry } from "../types.ts";
import { diagramsOf } from "./diagrams.ts";
import { foldedFindings } from "./recommendations.ts";
import { codeList, INFERRED, tableSection } from "./table-section.ts";
import { coverageLine, sourceKind } from "./wording.ts";

/** From this many tables on, they are listed by domain. */
const LARGE_SCHEMA = 50;
export const WARNINGS_HEADING = "## Warnings";

/** It holds no date and, above its warnings, no line number, so that it changes only when the schema does. */
export function markdownReport(dictionary: Dictionary): string {
  const sections = [overview, tables, enums, relationshipMap, diagrams, patterns, recommendations, warnings];
  return `${paragraphs("# Data dictionary", ...sections.map((section) => section(dictionary)))}\n`;
}

function overview({ sources, totals, coverage, tables: entries }: Dictionary): string {
  const rows = [
    ...sources.flatMap((source) => [
      ["Source", `${code(source.label)}: ${sourceKind(source)}`],
      ...(source.last_migration ? [["Last migration", code(source.last_migration)]] : []),
    ]),
    ["Tables", totals.tables],
    ...(totals.views > 0 ? [["Views", totals.views]] : []),
    ["Columns", totals.columns],
    [
      "Relationships",
      `${totals.relationships - totals.inferred_relationships} declared, ${totals.inferred_relationships} inferred`,
    ],
    ["PII columns", totals.pii_columns],
    ["Commented in the source", coverageLine(coverage, "commented")],
    ["Described in all", coverageLine(coverage, "described")],
  ];
  const external = entries.filter((entry) => entry.external).map(({ id }) => code(id));
  return paragraphs(
    "## Overview",
    table(["Item", "Value"], rows),
    `Made by \`bearings data-dictionary\`, which rewrites this file. ${INFERRED} marks what a model wrote or a name suggests. Classes and PII go by names and shapes.`,
    external.length > 0 && `Referenced, but defined and managed elsewhere: ${listed(external)}.`,
    sources.some(({ kind }) => kind === "csv" || kind === "json") &&
      "The types of data files are those that fit all their rows. The system that they came from may use others.",
  );
}

function tables(dictionary: Dictionary): string {
  const keysOf = groupBy(dictionary.relationships, ({ from_table }) => from_table);
  const samples = new Set(dictionary.sources.filter(({ dialect }) => dialect === null).map(({ label }) => label));
  const base = baseTables(dictionary.tables);
  const views = dictionary.tables.filter(({ kind, external }) => kind !== "table" && !external);
  const sections = (members: readonly TableEntry[], level: string): string =>
    members
      .map((entry) => tableSection(entry, keysOf.get(entry.id) ?? [], level, samples.has(entry.source)))
      .join("\n\n");
  const links = (members: readonly TableEntry[]): string =>
    members.map(({ id }) => `[${escapeMarkdown(id)}](#${slug(id)})`).join(", ");
  const bySource = [...groupBy(base, ({ source }) => (samples.has(source) ? "files and APIs" : source))];
  if (bySource.length <= 1 && base.length < LARGE_SCHEMA)
    return paragraphs(
      "## Tables",
      base.length + views.length > 3 && links([...base, ...views]),
      sections([...base, ...views], "###"),
    );

  const groups = bySource.flatMap(([source, members]) => {
    const parts = members.length < LARGE_SCHEMA ? [["", members] as const] : byDomain(members);
    return parts.map(([domain, inDomain]) => ({
      title: [bySource.length > 1 && `Source: ${source}`, domain && `Domain: ${domain}`].filter(Boolean).join(" · "),
      members: inDomain,
    }));
  });
  if (views.length > 0) groups.push({ title: "Views", members: views });
  const contents = bullets(groups.map(({ title, members }) => `**${escapeMarkdown(title)}**: ${links(members)}`));
  return paragraphs(
    "## Tables",
    contents,
    groups.map(({ title, members }) => `### ${escapeMarkdown(title)}\n\n${sections(members, "####")}`).join("\n\n"),
  );
}

function enums({ enums: types }: Dictionary): string | false {
  return (
    types.length > 0 &&
    paragraphs(
      "## Enums",
      table(
        ["Enum", "Values"],
        types.map((type) => [code(qualifiedName(type)), codeList(type.values)]),
      ),
    )
  );
}

function relationshipMap({ relationships, many_to_many }: Dictionary): string {
  const end = (id: string, columns: readonly string[]): string =>
    code(id) + (columns.length > 0 ? ` (${codeList(columns)})` : "");
  const rows = relationships.map((link) => [
    end(link.from_table, link.from_columns),
    end(link.to_table, link.to_columns),
    // The row reads from the child to its parent, and the JSON's name the other way.
    link.cardinality === "one-to-many" ? "many-to-one" : link.cardinality,
    link.inferred ? "" : link.on_delete,
    link.inferred ? INFERRED : "explicit",
  ]);
  return paragraphs(
    "## Relationship map",
    rows.length > 0
      ? table(["From", "To", "Cardinality", "On delete", "Basis"], rows)
      : "No relationship is declared, and no column's name suggests one.",
    many_to_many.length > 0 &&
      `Many-to-many:\n\n${bullets(many_to_many.map((link) => `${listed(link.tables.map(code))}, through ${code(link.through)}`))}`,
  );
}

function diagrams(dictionary: Dictionary): string {
  const blocks = diagramsOf(dictionary).map(({ title, mermaid, note }) =>
    paragraphs(`### ${escapeMarkdown(title)}`, note, fence(mermaid, "mermaid")),
  );
  return paragraphs(
    "## Diagram",
    "A dashed line is an inferred relationship. A box with no columns is a table from elsewhere.",
    blocks.join("\n\n"),
  );
}

function patterns(dictionary: Dictionary): string {
  const base = baseTables(dictionary.tables);
  const conventions = dictionary.patterns.map(({ name, tables: found }) => [
    name,
    `${found.length} of ${base.length}`,
    listed(
      tally(found.flatMap(({ columns }) => columns)).map(([column]) => code(column)),
      6,
    ),
    listed(
      found.map((each) => code(each.table)),
      6,
    ),
  ]);
  const flagged = groupBy(
    base.flatMap(({ id, columns }) =>
      columns.flatMap(({ name, pii }) =>
        pii ? [{ type: pii.type, column: code(`${id}.${name}`) + (pii.inferred ? ` ${INFERRED}` : "") }] : [],
      ),
    ),
    ({ type }) => type,
  );
  const pii = PII_KINDS.filter(({ type }) => flagged.has(type)).map(({ type, sensitivity, advice }) => [
    type,
    sensitivity,
    (flagged.get(type) ?? []).map(({ column }) => column).join(", "),
    advice,
  ]);
  const audit = base.map((entry) => [
    code(entry.id),
    ...Object.values(AUDIT_COLUMNS).map((pattern) => codeList(columnsLike(entry, pattern).map(({ name }) => name))),
  ]);
  return paragraphs(
    "## Patterns",
    "### Conventions",
    conventions.length > 0
      ? table(["Pattern", "Tables", "Columns", "Where"], conventions)
      : "None of the usual conventions shows.",
    "### PII summary",
    pii.length > 0
      ? table(["Type", "Sensitivity", "Columns", "Handling"], pii)
      : "No column's name suggests personal data.",
    "### Audit coverage",
    audit.some((row) => row.slice(1).some(Boolean))
      ? table(["Table", ...Object.keys(AUDIT_COLUMNS)], audit)
      : "No table has a column that is named for when or by whom a row was made.",
  );
}

function recommendations({ findings }: Dictionary): string {
  const ordered = foldedFindings(findings).toSorted(
    (a, b) =>
      severityRank(a.severity) - severityRank(b.severity) ||
      compareText(a.rule, b.rule) ||
      compareText(a.table, b.table) ||
      compareText(a.message, b.message),
  );
  const withCode = (fix: string): string =>
    fix
      .split(/((?:ALTER TABLE|CREATE INDEX|CREATE POLICY|DROP INDEX|SELECT) [^;]*;)/)
      .map((part, at) => (at % 2 ? code(part) : escapeMarkdown(part)))
      .join(" ");
  const rows = ordered.map(({ severity, rule, table: id, columns, message, fix }) => [
    severity,
    rule,
    (id ? code(id) : "The schema") + (columns.length > 0 ? ` (${codeList(columns)})` : ""),
    escapeMarkdown(message),
    withCode(fix),
  ]);
  return paragraphs(
    "## Recommendations",
    rows.length > 0 ? table(["Severity", "Rule", "Target", "Why", "Action"], rows) : "None.",
  );
}

function warnings({ warnings: all, set_aside }: Dictionary): string {
  const lines = [
    ...all.map((warning) => `${warning.file ? `${code(placeOf(warning))}: ` : ""}${escapeMarkdown(warning.message)}`),
    ...set_aside.map(({ source, reason }) => `${code(source)} was set aside: ${escapeMarkdown(reason)}`),
  ];
  return paragraphs(WARNINGS_HEADING, lines.length > 0 ? bullets(lines) : "None.");
}
