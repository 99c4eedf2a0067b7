import { numberFindings } from "../../core/findings.ts";
import { namesOf, placeOfItem } from "../../database/model.ts";
import type { DictionaryFinding } from "../types.ts";
import { duplicateIndex } from "./duplicate-index.ts";
import { missingForeignKey } from "./missing-foreign-key.ts";
import { noPrimaryKey } from "./no-primary-key.ts";
import { rlsDisabled } from "./rls-disabled.ts";
import { rlsNoPolicy } from "./rls-no-policy.ts";
import type { Rule, Subject } from "./rule.ts";
import { sensitiveColumn } from "./sensitive-column.ts";
import { unindexedForeignKey } from "./unindexed-foreign-key.ts";

export const RULES: readonly Rule[] = [
  rlsDisabled,
  rlsNoPolicy,
  noPrimaryKey,
  unindexedForeignKey,
  missingForeignKey,
  duplicateIndex,
  sensitiveColumn,
];

export function runRules(subjects: readonly Subject[]): DictionaryFinding[] {
  const drafts = subjects.flatMap((subject) =>
    RULES.flatMap(({ id, severity, check }) =>
      check(subject).map(({ place = subject.table, columns, ...text }) => ({
        rule: id,
        severity,
        ...placeOfItem(place),
        ...text,
        table: subject.entry.id,
        columns: namesOf(columns),
      })),
    ),
  );
  return numberFindings("DD", drafts);
}
