import type { ColumnEntry, TableEntry } from "../types.ts";

/** Each table's name in a restricted alphabet. No two are alike, even where letter case is ignored. */
export function distinctNames(
  tables: readonly TableEntry[],
  clean: (table: TableEntry) => string,
): Map<string, string> {
  const taken = new Set<string>();
  return new Map(
    tables.map((table) => {
      const base = clean(table);
      let name = base;
      for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${base}_${copy}`;
      taken.add(name.toLowerCase());
      return [table.id, name];
    }),
  );
}

export function descriptionOf({ comment, remark, description }: TableEntry | ColumnEntry): string | undefined {
  return [comment ?? remark, description && `[Inferred] ${description}`].filter(Boolean).join(" ") || undefined;
}
