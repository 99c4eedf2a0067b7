import { existsSync, readdirSync, rmSync } from "node:fs";
import { groupBy } from "../../core/collections.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import type { ReportFolder } from "../../core/report-folder.ts";
import { byDomain } from "../analysis/domains.ts";
import type { ColumnEntry, Dictionary, Relationship, TableEntry } from "../types.ts";

const PACKET_FOLDER = "data-dictionary-packets";

/** One piece of work for the model. */
export interface Todo {
  packet: string;
  /** Where its hand-back goes. */
  hand_back: string;
  tables: string[];
  /** How many descriptions are missing. */
  missing: number;
}

const lacksWords = ({ comment, remark, description }: TableEntry | ColumnEntry): boolean =>
  !(comment ?? remark ?? description);
const missingIn = (table: TableEntry): number =>
  [table, ...(table.kind === "table" ? table.columns : [])].filter(lacksWords).length;

function columnLine(table: TableEntry, column: ColumnEntry, keys: readonly Relationship[]): string {
  const { name, type, nullable, allowed_values, generated } = column;
  const facts = [
    type,
    !nullable && "not null",
    table.primary_key.includes(name) && "primary key",
    column.default && `default ${column.default}`,
    generated && `generated: ${generated}`,
    allowed_values && `one of ${allowed_values.join(", ")}`,
    ...keys
      .filter(({ from_columns }) => from_columns.includes(name))
      .map(({ to_table, inferred }) => `${inferred ? "may point" : "points"} at ${to_table}`),
    !lacksWords(column) && `has words: ${column.comment ?? column.remark ?? column.description}`,
  ];
  return facts.filter(Boolean).join("; ");
}

/** Cuts the tables that lack descriptions into packets, a domain's tables together. */
export function writePackets({ tables, relationships }: Dictionary, folder: ReportFolder): Todo[] {
  const batches: TableEntry[][] = [];
  let room = 0;
  for (const table of byDomain(tables.filter((each) => !each.external && missingIn(each) > 0)).flatMap(
    ([, members]) => members,
  )) {
    if (table.columns.length >= room) {
      batches.push([]);
      room = DICTIONARY_LIMITS.packetColumns;
    }
    batches.at(-1)?.push(table);
    room -= table.columns.length;
  }
  const path = folder.pathOf(PACKET_FOLDER);
  for (const name of existsSync(path) ? readdirSync(path) : [])
    if (/^packet-\d+\.json$/.test(name)) rmSync(folder.pathOf(`${PACKET_FOLDER}/${name}`));

  // The report's folder may be one that is committed. Packets are scratch work.
  if (batches.length > 0) folder.write(`${PACKET_FOLDER}/.gitignore`, "*\n");

  const keysOf = groupBy(relationships, ({ from_table }) => from_table);
  const childrenOf = groupBy(relationships, ({ to_table }) => to_table);
  return batches.map((batch, at) => {
    const facts = batch.map((table) => ({
      table: table.id,
      kind: table.kind,
      defined_at: table.file && [table.file, table.line].filter(Boolean).join(":"),
      words: table.comment ?? table.remark ?? table.description,
      class: table.class,
      domain: table.domain,
      referenced_by: [...new Set(childrenOf.get(table.id)?.map(({ from_table }) => from_table))]
        .slice(0, 20)
        .join(", "),
      checks: table.checks.map(({ expression }) => expression).join("; "),
      columns: Object.fromEntries(
        table.columns.map((column) => [column.name, columnLine(table, column, keysOf.get(table.id) ?? [])]),
      ),
    }));
    const packet = folder.writeJson(`${PACKET_FOLDER}/packet-${at + 1}.json`, { tables: facts });
    return {
      packet,
      hand_back: packet.replace(/packet-(?=\d+\.json$)/, "answer-"),
      tables: batch.map(({ id }) => id),
      missing: batch.reduce((total, table) => total + missingIn(table), 0),
    };
  });
}
