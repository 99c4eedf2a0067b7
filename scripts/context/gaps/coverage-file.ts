import { findNodeAtLocation, parseTree } from "jsonc-parser/lib/esm/main.js";
import { UserError } from "../../core/errors.ts";
import { parseJson } from "../../core/formats/json.ts";
import { LineIndex } from "../../core/lines.ts";
import { schemaFaults } from "../../core/schemas.ts";
import type { Harness } from "./discovery.ts";
import type { Factors, Priority } from "./score.ts";

export const COVERAGE_FILE = ".context-coverage.json";

export interface CategoryRecord extends Factors {
  coverage: number;
  gap_score: number;
  /** Null where the gap is closed. */
  priority: Priority | null;
  questions_total: number;
  questions_answered: number;
  documented_in?: string[];
  /** The model's values, which take the place of the measured ones. */
  override?: Partial<Factors> & { reason: string };
}

export interface Question {
  id: string;
  /** `C1` to `C9`. */
  category: string;
  priority: string;
  question: string;
  why?: string;
  example?: string;
  status: string;
  answer: string | null;
  integrated_to: string | null;
  /** What was written there, where the wording differs from the answer. */
  integrated_text?: string;
  /** The model has reworded it, so it is not filled from its template again. */
  sharpened?: boolean;
  /** Why it was dropped. */
  reason?: string;
}

export interface Coverage {
  version: string;
  repo: string;
  created: string;
  updated: string;
  harness: Harness & { runtime?: string[] };
  categories: Record<string, CategoryRecord>;
  questions: Question[];
  overall_coverage: number;
}

/** People edit this file by hand. A broken one is an error with its line, and is left as it is. */
export function parseCoverage(text: string): Partial<Coverage> {
  const value = parseJson(text, COVERAGE_FILE);
  const [fault] = schemaFaults("context-coverage", value);
  if (!fault) return value as Partial<Coverage>;
  const path = (/^\/(\S+)/.exec(fault)?.[1]?.split("/") ?? []).map((key) => (/^\d+$/.test(key) ? Number(key) : key));
  const tree = parseTree(text);
  const line = new LineIndex(text).lineAt((tree && findNodeAtLocation(tree, path))?.offset ?? 0);
  throw new UserError(fault, { file: COVERAGE_FILE, line, remedy: "Mend it; nothing was written" });
}
