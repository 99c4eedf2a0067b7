import { bullets, code, escapeMarkdown, table as markdownTable, paragraphs } from "../../core/reporters/markdown.ts";
import { listed, plural } from "../../core/wording.ts";
import type { ColumnEntry, IndexEntry, Relationship, TableEntry } from "../types.ts";

export const INFERRED = "\\[Inferred\\]";

/** The database's own words come first, and the model's are marked. */
function wordsFor({ comment, remark, description }: TableEntry | ColumnEntry): string {
  const own = [...new Set([comment, remark])].flatMap((text) => (text ? escapeMarkdown(text) : []));
  return [...own, ...(description ? [`${INFERRED} ${escapeMarkdown(description)}`] : [])].join(" ");
}

export const codeList = (names: readonly string[]): string => names.map(code).join(", ");

function columnRow(column: ColumnEntry): string[] {
  const { name, type, nullable, generated, allowed_values, empty_share, pii } = column;
  const value = generated
    ? generated === "identity"
      ? "identity"
      : `generated: ${code(generated)}`
    : column.default === null
      ? ""
      : code(column.default);
  const values =
    allowed_values && !type.startsWith("enum(")
      ? `One of ${listed(allowed_values.map(code), 12).replace(/ and (?!.* and )/, " or ")}.`
      : "";
  const emptiness = empty_share ? ` (${empty_share < 0.01 ? "under 1" : Math.round(empty_share * 100)}% empty)` : "";
  return [
    code(name),
    code(type),
    nullable ? `yes${emptiness}` : "no",
    value,
    `${wordsFor(column)} ${values}`,
    pii ? `${pii.type} (${pii.sensitivity})${pii.inferred ? ` ${INFERRED}` : ""}` : "",
  ];
}

function indexLine({ name, columns, unique, method, predicate }: IndexEntry): string {
  return `${code(name)}: ${unique ? "unique " : ""}${escapeMarkdown(method)} on ${codeList(columns)}${predicate ? ` where ${code(predicate)}` : ""}`;
}

function constraintLines(table: TableEntry, keys: readonly Relationship[], isSample: boolean): string[] {
  const named = (name: string | null): string => (name && !isSample ? ` ${code(name)}` : "");
  const kinds = {
    primary: isSample ? `${INFERRED} Identifier` : "Primary key",
    unique: "Unique",
    exclusion: "Exclusion",
  };
  return [
    ...table.indexes.flatMap(({ constraint, name, columns }) =>
      constraint ? `${kinds[constraint]}${named(name)}: ${codeList(columns)}` : [],
    ),
    ...keys
      .filter(({ inferred }) => !inferred)
      .map(
        (key) =>
          `Foreign key${named(key.name)}: ${codeList(key.from_columns)} → ${code(key.to_table)} (${codeList(key.to_columns)})${isSample ? "" : `, on delete ${key.on_delete}`}`,
      ),
    ...table.checks.map(({ name, expression }) => `Check${named(name)}: ${code(expression)}`),
  ];
}

function policyLine({ name, command, roles, permissive, using, with_check }: TableEntry["policies"][number]): string {
  const parts = [
    `${permissive ? "" : "restrictive, "}${command} for ${codeList(roles)}`,
    using && `using ${code(using)}`,
    with_check && `with check ${code(with_check)}`,
  ];
  return `${code(name)}: ${parts.filter(Boolean).join(", ")}`;
}

const titled = (title: string, lines: readonly string[]): string | false =>
  lines.length > 0 && `**${title}**\n\n${bullets(lines)}`;

/** `isSample` is for a table that no database holds. */
export function tableSection(
  table: TableEntry,
  keys: readonly Relationship[],
  level: string,
  isSample: boolean,
): string {
  const { partitions, partition_foreign_keys: partitionKeys } = table;
  const facts = [
    table.kind !== "table" && (table.kind === "view" ? "View" : "Materialized view"),
    table.inferred && `${INFERRED} Described by the model, not parsed`,
    table.class && `Class: ${table.class}`,
    table.file && `Defined in ${code(table.file)}`,
    table.row_count !== null && plural(table.row_count, "row"),
    table.rls_enabled && "Row-level security is on",
    partitions.length > 0 &&
      `${plural(partitions.length, "partition")}${partitionKeys > 0 ? `, with ${plural(partitionKeys, "foreign key")} of their own` : ""}`,
  ];
  return paragraphs(
    `${level} ${escapeMarkdown(table.id)}`,
    wordsFor(table),
    facts.filter(Boolean).join(" · "),
    table.columns.length > 0 &&
      markdownTable(["Column", "Type", "Nullable", "Default", "Description", "PII"], table.columns.map(columnRow)),
    titled("Constraints", constraintLines(table, keys, isSample)),
    titled("Indexes", table.indexes.filter(({ constraint }) => !constraint).map(indexLine)),
    titled("Policies", table.policies.map(policyLine)),
    titled(
      "Triggers",
      table.triggers.map(
        (trigger) =>
          `${code(trigger.name)}: ${trigger.timing} ${trigger.events.join(" or ")}${trigger.function ? `, calls ${code(trigger.function)}` : ""}`,
      ),
    ),
  );
}
