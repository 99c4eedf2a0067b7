import type { Finding, Severity } from "../../core/findings.ts";
import type { Crawl } from "../crawl/types.ts";
import type { Merged } from "../hand-back.ts";
import type { RuleId } from "./rule-table.ts";

export interface AuditFinding extends Finding {
  rule: RuleId;
  url: string;
  found: string;
  expected: string;
}

export interface ScorecardRow {
  check: string;
  result: "Pass" | "Note" | "Warning" | "Fail";
  found: string;
  expected: string;
  severity: Severity | null;
}

export interface AuditedPage {
  url: string;
  file: string | null;
  title: string | null;
  meta_description: string | null;
  score: number;
  scorecard: ScorecardRow[];
}

export interface RuleSummary {
  rule: RuleId;
  /** The worst among its findings. */
  severity: Severity;
  pages: number;
  /** Each page counts once, at its worst. Worst first. */
  pages_by_severity: { severity: Severity; pages: number }[];
  share: number;
  systemic: boolean;
  quick_win: boolean;
  /** Weight times pages, which gives the fix order. */
  impact: number;
  advice: string;
}

/** Written by a model, and checked. */
export interface Rewrite {
  url: string;
  title?: string;
  description?: string;
  quote: string;
}

export interface Audit {
  /** Worst first. */
  pages: AuditedPage[];
  findings: AuditFinding[];
  /** In fix order. */
  rules: RuleSummary[];
  /** Findings that lenient mode left out. */
  hidden: number;
}

export interface AuditResult extends Audit {
  origin: string;
  mode: "strict" | "lenient";
  keyword: string | null;
  truncated: boolean;
  skipped: Crawl["skipped"];
  errors: { url: string; message: string }[];
  notes: string[];
  rewrites: Rewrite[];
  merge: Merged | null;
  todo: string[];
  reports: { markdown: string; html: string; findings: string; pages: string; packet: string };
}
