// What the model has added to the dictionary, kept between runs.

import { existsSync } from "node:fs";
import type { ReportFolder } from "../../core/report-folder.ts";
import { readChecked } from "../../core/schemas.ts";
import type { Dialect, KeyAction, Warning } from "../../database/model.ts";
import { familyOfType } from "../analysis/column-types.ts";
import { PII_KINDS } from "../analysis/pii.ts";
import { shownDefault } from "../entries.ts";
import type { TableClass, TableEntry } from "../types.ts";

export const NOTES_FILE = "data-dictionary.notes.json";

export interface Note {
  table: string;
  description?: string;
  class?: TableClass;
  domain?: string;
  columns?: Record<string, string>;
  /** The PII type of columns whose names do not show it. */
  sensitive?: Record<string, string>;
  /** The type that each column had when it was described. Only the store has it. */
  column_types?: Record<string, string>;
}

export interface DescribedTable {
  name: string;
  /** Where the project defines it, and words from that line. */
  evidence?: { file: string; line: number; quote: string };
  columns: {
    name: string;
    type: string;
    nullable?: boolean;
    default?: string;
    unique?: boolean;
    references?: { table: string; column?: string; on_delete?: KeyAction };
  }[];
  primary_key?: string[];
}

/** A hand-back, and also the store, which is all hand-backs merged. */
export interface Notes {
  descriptions?: Note[];
  described_tables?: DescribedTable[];
  remove_tables?: string[];
  dialect?: Dialect;
}

export const readHandBack = (path: string, shownAs = path): Notes =>
  readChecked<Notes>(path, "data-dictionary-merge", shownAs);

export function readNotes(folder: ReportFolder): Notes {
  const path = folder.pathOf(NOTES_FILE);
  return existsSync(path) ? readHandBack(path) : {};
}

export const ownValue = (record: Record<string, string> | undefined, key: string): string | undefined =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

/** Puts the notes on a table. One whose column has become another kind of thing is held back, and reported. */
export function annotator(notes: Notes, warnings: Warning[]): (table: TableEntry) => void {
  const byTable = new Map(notes.descriptions?.map((note) => [note.table, note]));
  return (table) => {
    const note = byTable.get(table.id);
    if (!note) return;
    table.description = note.description ?? null;
    table.class = note.class ?? table.class;
    table.domain = note.domain ?? table.domain;
    for (const column of table.columns) {
      const kind = PII_KINDS.find(({ type }) => type === ownValue(note.sensitive, column.name));
      if (kind && !column.pii) {
        column.pii = { type: kind.type, sensitivity: kind.sensitivity, inferred: true };
        column.default = shownDefault(column.default, column.pii);
      }
      const [text, type = column.type] = [
        ownValue(note.columns, column.name),
        ownValue(note.column_types, column.name),
      ];
      if (text === undefined) continue;
      if (familyOfType(type) === familyOfType(column.type)) column.description = text;
      else
        warnings.push({
          file: table.file,
          line: table.line,
          message: `The description of ${table.id}.${column.name} was written when it was ${type}, so it is left out until it is written again`,
        });
    }
  };
}
