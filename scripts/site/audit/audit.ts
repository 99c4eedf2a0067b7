import { compareText, groupBy, sum } from "../../core/collections.ts";
import { type Draft, isAtLeast, numberFindings, type Severity, severityRank } from "../../core/findings.ts";
import { type Crawl, type Fetched, isPage, type Page } from "../crawl/types.ts";
import { canonicalOf } from "../extract/facts.ts";
import { folderTwin } from "../index-twins.ts";
import type { AuditContext, Check, Reading } from "./check.ts";
import type { Audit, AuditFinding, RuleSummary, ScorecardRow } from "./result.ts";
import { factsOf, WEIGHTS } from "./rule-table.ts";
import { imageAlt, length, rendering } from "./rules/content.ts";
import { description } from "./rules/description.ts";
import { duplicates } from "./rules/duplicates.ts";
import { h1, headingOrder } from "./rules/headings.ts";
import { canonical, failure, indexable, isFailure, redirects } from "./rules/indexing.ts";
import { keyword } from "./rules/keyword.ts";
import { brokenLinks, linkDensity } from "./rules/links.ts";
import { socialTags, structuredData } from "./rules/markup.ts";
import { title } from "./rules/title.ts";

const CHECKS: Check[] = [
  indexable,
  title,
  description,
  duplicates,
  h1,
  keyword,
  headingOrder,
  linkDensity,
  brokenLinks,
  imageAlt,
  length,
  canonical,
  structuredData,
  socialTags,
  rendering,
];

/** For `x/index.html` where `x/` serves the same file, whose other faults are reported once, at `x/`. */
const TWIN_CHECKS: Check[] = [duplicates, canonical];

const RESULTS = { critical: "Fail", high: "Fail", medium: "Fail", low: "Warning", info: "Note" } as const;
const SYSTEMIC = { share: 0.5, pages: 3 };
const QUICK_WIN_SHARE = 0.3;

/** Only pages that compete in search results can duplicate each other. */
function sharingAmong(crawl: Crawl): AuditContext["sharing"] {
  const competes = (page: Page): boolean => {
    const named = canonicalOf(page.facts);
    return page.facts.noindex === null && (named === null || crawl.find(named) === page);
  };
  const pages = crawl.rows.filter(isPage).filter(competes);
  const byText = (tag: "title" | "description"): Map<string | undefined, Page[]> =>
    groupBy(pages, ({ facts }) => facts[tag]?.toLowerCase());
  const groups = { title: byText("title"), description: byText("description") };
  return (page, tag) => {
    const group = (competes(page) && groups[tag].get(page.facts[tag]?.toLowerCase())) || [page];
    const examples = group
      .slice(0, 3)
      .filter((other) => other !== page)
      .slice(0, 2);
    return { count: group.length - 1, examples: examples.map(({ url }) => url) };
  };
}

function worstOf(items: readonly { severity: Severity }[]): Severity | null {
  return items.reduce<Severity | null>(
    (worst, { severity }) => (worst && isAtLeast(worst, severity) ? worst : severity),
    null,
  );
}

function scorecardRow({ check, found, expected, issues }: Reading): ScorecardRow {
  const severity = worstOf(issues);
  return { check, result: severity ? RESULTS[severity] : "Pass", found, expected, severity };
}

function summariseRules(findings: readonly AuditFinding[], pageCount: number): RuleSummary[] {
  const summaries = [...groupBy(findings, ({ rule }) => rule)].map(([rule, all]): RuleSummary => {
    const perPage = [...groupBy(all, ({ url }) => url).values()];
    const share = perPage.length / pageCount;
    const { advice, isEasy = false } = factsOf(rule);
    return {
      rule,
      severity: worstOf(all) ?? "info",
      pages: perPage.length,
      pages_by_severity: [...groupBy(perPage, (ofPage) => worstOf(ofPage) ?? "info")]
        .map(([severity, { length: pages }]) => ({ severity, pages }))
        .sort((a, b) => severityRank(a.severity) - severityRank(b.severity)),
      share,
      systemic: share > SYSTEMIC.share && perPage.length >= SYSTEMIC.pages,
      quick_win: isEasy && share >= QUICK_WIN_SHARE,
      impact: sum(perPage, (ofPage) => WEIGHTS[worstOf(ofPage) ?? "info"]),
      advice,
    };
  });
  return summaries.sort(
    (a, b) => b.impact - a.impact || severityRank(a.severity) - severityRank(b.severity) || compareText(a.rule, b.rule),
  );
}

/** Runs every check on `rows`. `least` is the lowest severity that is reported. */
export function auditRows(rows: readonly Fetched[], settings: Omit<AuditContext, "sharing">, least: Severity): Audit {
  const context = { ...settings, sharing: sharingAmong(settings.crawl) };
  const drafts: Draft<AuditFinding>[] = [];
  const audited = new Map(rows.map((row) => [row.url, row]));
  let hidden = 0;
  const pages = rows.map((row) => {
    const { url, file, facts } = row;
    const checks = folderTwin(row, (address) => audited.get(address)) ? TWIN_CHECKS : CHECKS;
    const checked = isPage(row) ? checks.flatMap((check) => check(row, context)) : isFailure(row) ? [failure(row)] : [];
    const scorecard: ScorecardRow[] = [];
    let score = 0;
    for (const result of [...checked, ...redirects(row)]) {
      const { found, expected } = result;
      const issues = result.issues.filter(({ severity }) => isAtLeast(severity, least));
      hidden += result.issues.length - issues.length;
      if (issues.length > 0 || result.issues.length === 0) scorecard.push(scorecardRow(result));
      for (const { evidence = found, ...issue } of issues) {
        drafts.push({ ...issue, url, file, line: null, evidence, found, expected });
        score += WEIGHTS[issue.severity];
      }
    }
    return { url, file, title: facts?.title ?? null, meta_description: facts?.description ?? null, score, scorecard };
  });
  const findings = numberFindings("PA", drafts);
  pages.sort((a, b) => b.score - a.score || compareText(a.url, b.url));
  return { pages, findings, rules: summariseRules(findings, pages.length), hidden };
}
