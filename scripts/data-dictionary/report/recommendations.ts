import { unique } from "../../core/collections.ts";
import { plural } from "../../core/wording.ts";
import { ORM_RELATION_FIX } from "../rules/missing-foreign-key.ts";
import type { DictionaryFinding } from "../types.ts";

/** The findings as a person reads them: those that one ORM setting causes become one, which has no `table`. */
export function foldedFindings(findings: readonly DictionaryFinding[]): DictionaryFinding[] {
  const bySetting = findings.filter(({ fix }) => fix === ORM_RELATION_FIX);
  const [first] = bySetting;
  if (!first || bySetting.length === 1) return [...findings];
  const tables = unique(bySetting.map(({ table }) => table));
  const message = `${bySetting.length} relations in ${plural(tables.length, "table")} are declared in the Prisma schema, but the database does not enforce them.`;
  return findings.flatMap((finding) => {
    if (finding === first) return { ...first, table: "", columns: [], message };
    return finding.fix === ORM_RELATION_FIX ? [] : finding;
  });
}
