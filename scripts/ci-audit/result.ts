import type { CiFinding, Pattern } from "./findings.ts";
import type { ApplyRecord } from "./fixes/apply.ts";
import type { RuntimeBaseline } from "./live/runtime.ts";
import type { Platform } from "./model.ts";
import type { Todo } from "./review/packets.ts";
import type { Rejection } from "./review/reviews.ts";
import type { Scores } from "./score.ts";
import type { Snapshot } from "./snapshot.ts";

/** Described in schemas/ci-audit.schema.json. */
export interface CiAuditResult extends Scores {
  files: { path: string; platform: Platform }[];
  findings: CiFinding[];
  suppressed: CiFinding[];
  applied: CiFinding[];
  patterns: Pattern[];
  notes: string[];
  live: boolean;
  release_workflow: string | null;
  disabled_workflows: string[];
  apply_allowed: boolean;
  dry_run: boolean;
  diff: string | null;
  apply_record: ApplyRecord | null;
  runtime: RuntimeBaseline | null;
  todo: Todo[];
  rejected: Rejection[];
  snapshots: Snapshot[];
  reports: { markdown: string; json: string; suggested: string };
}
