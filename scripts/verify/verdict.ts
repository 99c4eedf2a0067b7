import type { Severity } from "../core/findings.ts";
import type { Edit } from "../core/lines.ts";
import type { Document } from "./document/document.ts";
import type { Repository } from "./repository/repository.ts";

export interface Stale {
  status: "stale";
  /** Of the claim in the document's text. */
  offset: number;
  /** The claim as written. */
  evidence: string;
  severity: Severity;
  message: string;
  /** The likely new name. A wrong guess is worse than none. */
  suggestion: string | null;
  /** What to do, where that is not simply to update the claim. */
  fix?: string;
  /** Set only when the new name is certain enough for `--fix`. */
  edit?: Edit;
}

/** Only what the repository contradicts is stale. What cannot be decided is unknown, and silent. */
export type Verdict = Stale | { status: "ok" | "unknown"; offset: number };

export interface Rule {
  id: string;
  /** One verdict for each claim of this kind in the document. */
  check(document: Document, repository: Repository): Verdict[] | Promise<Verdict[]>;
}

export const ok = (offset: number): Verdict => ({ status: "ok", offset });

export const unknown = (offset: number): Verdict => ({ status: "unknown", offset });
