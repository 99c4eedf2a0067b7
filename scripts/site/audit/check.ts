import type { Severity } from "../../core/findings.ts";
import type { Crawl, Page } from "../crawl/types.ts";
import type { RuleId } from "./rule-table.ts";

export interface AuditContext {
  crawl: Crawl;
  keyword: string | undefined;
  medianWords: number | undefined;
  brand: string | null;
  home: string;
  /** The other indexable pages that have the same text in that tag. */
  sharing(page: Page, tag: "title" | "description"): { count: number; examples: string[] };
}

export interface Issue {
  rule: RuleId;
  severity: Severity;
  message: string;
  fix: string;
  /** The offending text, where that is not what the reading found. */
  evidence?: string;
}

/** One row of a page's scorecard. It passes if it has no issue. */
export interface Reading {
  check: string;
  found: string;
  expected: string;
  issues: Issue[];
}

/** Gives no reading where the check does not apply. */
export type Check = (page: Page, context: AuditContext) => Reading[];

export function reading(check: string, found: string, expected: string, issue?: Issue | false | null): Reading {
  return { check, found, expected, issues: issue ? [issue] : [] };
}
