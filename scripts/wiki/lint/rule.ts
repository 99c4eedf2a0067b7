import type { Draft, Severity } from "../../core/findings.ts";
import { LineIndex } from "../../core/lines.ts";
import type { Repository } from "../../verify/repository/repository.ts";
import type { LinkGraph } from "../links/graph.ts";
import type { WikiModel } from "../model.ts";
import type { Page } from "../pages.ts";
import { inProject, type Wiki } from "../wiki.ts";

export const SEVERITY_OF = {
  frontmatter: "high",
  "dead-link": "high",
  "duplicate-slug": "high",
  "related-files": "high",
  "doc-required": "high",
  config: "high",
  "top-level": "medium",
  name: "medium",
  "dated-folder": "medium",
  "readme-first": "medium",
  orphan: "medium",
  "not-indexed": "medium",
  stale: "medium",
  "deprecated-linked": "medium",
  "doc-without-code": "medium",
  "question-unowned": "medium",
  "question-overdue": "medium",
  "action-overdue": "medium",
  "dead-reference": "medium",
  contradiction: "medium",
  "yaml-loose": "low",
  "inline-todo": "low",
  "ambiguous-link": "low",
  "source-not-ingested": "low",
  "missing-cross-reference": "low",
  gap: "low",
  "index-only": "info",
  "log-format": "info",
  dormant: "info",
  "resolved-not-moved": "info",
  "owner-format": "info",
} as const satisfies Record<string, Severity>;

export type RuleId = keyof typeof SEVERITY_OF;

export interface LintContext extends WikiModel {
  graph: LinkGraph;
  today: string;
  /** The project's files, listed only if a rule asks. */
  repository: () => Promise<Repository>;
}

export type Rule = (context: LintContext) => Draft[] | Promise<Draft[]>;

interface Details {
  line?: number | null;
  evidence?: string;
  message: string;
  fix: string;
}

/** A finding at a wiki path. */
export function finding(
  wiki: Wiki,
  rule: RuleId,
  path: string,
  { line = null, evidence = "", message, fix }: Details,
): Draft {
  return { rule, severity: SEVERITY_OF[rule], file: inProject(wiki, path), line, evidence, message, fix };
}

/** The line and text of a front matter field. */
export function atField(page: Page, key: string): { line: number; evidence: string } {
  const head = page.text.slice(0, page.bodyStart);
  const match = [...head.matchAll(/^([^\s:]+)\s*:.*/gm)].find((line) => line[1] === key);
  return { line: match ? new LineIndex(head).lineAt(match.index) : 1, evidence: match?.[0] ?? "" };
}
