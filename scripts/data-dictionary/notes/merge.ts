// Checks what the model hands back against the schema, and keeps what is true.

import { wordsOf } from "../../core/inflect.ts";
import { nearNames } from "../../core/similar.ts";
import { namesOf, type Table } from "../../database/model.ts";
import { quotedLines } from "./described.ts";
import type { DescribedTable, Note, Notes } from "./store.ts";

export interface Rejection {
  target: string;
  reason: string;
}

export interface MergeOutcome {
  accepted: number;
  rejected: Rejection[];
}

function suggestion(name: string, known: Iterable<string>): string {
  const names = [...known];
  const guess =
    names.find((other) => other.toLowerCase() === name.toLowerCase() || other.endsWith(`.${name}`)) ??
    nearNames(name, names)[0];
  return guess ? `. Did you mean ${guess}?` : "";
}

/** Adds a hand-back's described tables to `notes`. `parsed` holds the ids of the tables that real sources define. */
export function mergeTables(
  root: string,
  notes: Notes,
  handBack: Notes,
  parsed: ReadonlyMap<Table, string>,
  outcome: MergeOutcome,
): void {
  const tables = new Map(notes.described_tables?.map((table) => [table.name, table]));
  for (const name of handBack.remove_tables ?? []) {
    if (tables.delete(name) || tables.delete(name.replace(/^public\./, ""))) outcome.accepted++;
    else
      outcome.rejected.push({
        target: name,
        reason: `no described table has this name${suggestion(name, tables.keys())}`,
      });
  }
  const real = new Map(
    [...parsed].flatMap(([table, id]) => (table.external ? [] : [[id, table] as const, [table.name, table] as const])),
  );
  const offered = handBack.described_tables ?? [];
  const columnsByTable = new Map(
    [...real, ...tables, ...offered.map((table) => [table.name, table] as const)].map(([name, { columns }]) => [
      name,
      namesOf(columns),
    ]),
  );
  for (const table of offered) {
    const reason = real.has(table.name)
      ? "a source defines this table: give it descriptions instead"
      : faultOf(root, table, columnsByTable);
    if (reason) outcome.rejected.push({ target: table.name, reason });
    else {
      tables.set(table.name, table);
      outcome.accepted++;
    }
  }
  notes.described_tables = [...tables.values()];
  notes.dialect = handBack.dialect ?? notes.dialect;
}

function faultOf(
  root: string,
  { columns, primary_key = [], evidence }: DescribedTable,
  columnsByTable: ReadonlyMap<string, string[]>,
): string | undefined {
  const names = namesOf(columns);
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated) return `the column ${repeated} is listed twice`;
  const stray = primary_key.find((name) => !names.includes(name));
  if (stray) return `the primary key names ${stray}, which is not among its columns`;
  for (const { name, references } of columns) {
    if (!references) continue;
    const theirs = columnsByTable.get(references.table);
    // A table in another schema, such as auth.users, may be someone else's.
    if (!theirs && !references.table.includes("."))
      return `${name} references ${references.table}, which is not a table${suggestion(references.table, columnsByTable.keys())}`;
    if (theirs && references.column && !theirs.includes(references.column))
      return `${name} references ${references.column}, which ${references.table} does not have`;
  }
  if (!evidence) return undefined;
  const lines = quotedLines(root, evidence);
  if (typeof lines === "string") return lines;
  return lines.includes(evidence.line)
    ? undefined
    : `the quotation is on line ${lines[0]} of ${evidence.file}, not line ${evidence.line}`;
}

const FILLER = new Set(["the", "a", "an", "of", "column", "field", "table", "value"]);

function onlyRepeats(name: string, text: string): boolean {
  const own = wordsOf(name);
  return wordsOf(text).every((word) => FILLER.has(word) || own.includes(word));
}

/** Adds a hand-back's descriptions to `notes`. Those already there stay, unless they are replaced. */
export function mergeDescriptions(
  notes: Notes,
  handBack: Notes,
  ids: ReadonlyMap<Table, string>,
  outcome: MergeOutcome,
): void {
  const tables = new Map([...ids].flatMap(([table, id]) => (table.external ? [] : [[id, table] as const])));
  const kept = new Map(notes.descriptions?.map((note) => [note.table, note]));
  const accepts = (target: string, reason: string | false): boolean => {
    if (reason) outcome.rejected.push({ target, reason });
    else outcome.accepted++;
    return !reason;
  };
  const emptiness = (name: string, text: string): string | false =>
    onlyRepeats(name, text) && "it only repeats the name. Say what the value means, or leave it out";

  for (const offered of handBack.descriptions ?? []) {
    const { table: written, description, columns = {}, sensitive = {}, column_types: _, ...labels } = offered;
    const id = tables.has(written) ? written : `public.${written}`;
    const table = tables.get(id);
    if (!table) {
      accepts(written, `there is no such table${suggestion(written, tables.keys())}`);
      continue;
    }
    const note: Note = { ...kept.get(id), table: id, ...labels };
    if (description !== undefined && accepts(id, emptiness(table.name, description))) note.description = description;
    for (const [name, text] of Object.entries(columns)) {
      const column = table.columns.find((candidate) => candidate.name === name);
      if (
        !accepts(
          `${id}.${name}`,
          column ? emptiness(name, text) : `there is no such column${suggestion(name, namesOf(table.columns))}`,
        )
      )
        continue;
      note.columns = { ...note.columns, [name]: text };
      note.column_types = { ...note.column_types, [name]: column?.type ?? "" };
    }
    const names = namesOf(table.columns);
    for (const [name, type] of Object.entries(sensitive)) {
      if (accepts(`${id}.${name}`, !names.includes(name) && `there is no such column${suggestion(name, names)}`))
        note.sensitive = { ...note.sensitive, [name]: type };
    }
    kept.set(id, note);
  }
  notes.descriptions = [...kept.values()];
}
