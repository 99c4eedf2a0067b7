import { groupBy } from "../../core/collections.ts";
import { countBySeverity, isAtLeast } from "../../core/findings.ts";
import { formatNumber } from "../../core/wording.ts";
import {
  type Block,
  type Cell,
  percent,
  type Section,
  type SiteDocument,
  type Table,
  tableSection,
} from "../report/document.ts";
import { shortUrl } from "../report/render.ts";
import { siteName } from "../url.ts";
import type { AuditedPage, AuditFinding, AuditResult, RuleSummary } from "./result.ts";
import { mixedSeverities } from "./severities.ts";

type Measured = Omit<AuditResult, "merge" | "todo" | "reports">;

const WORST_PAGES = 10;
const SCORECARDS = 100;

function scorecard({ scorecard: rows }: AuditedPage, findings: readonly AuditFinding[]): Block[] {
  const table: Table = {
    header: ["Check", "Result", "Found", "Expected", "Severity"],
    rows: rows.map(({ check, result, found, expected, severity }) => [
      check,
      result,
      { text: found },
      expected,
      severity && { severity },
    ]),
  };
  return findings.length > 0 ? [table, { items: findings.map(({ rule, fix }) => `${rule}: ${fix}`) }] : [table];
}

function findingTable(findings: readonly AuditFinding[]): Table {
  return {
    header: ["Severity", "Page", "Rule", "Problem", "Fix"],
    rows: findings.map(({ severity, url, rule, message, fix }) => [
      { severity },
      { url },
      rule,
      { text: message },
      { text: fix },
    ]),
    fullIn: "findings.csv",
  };
}

function aggregate({ rules, findings, pages }: Measured, byPage: Map<string, AuditFinding[]>): Section[] {
  const systemic = new Set(rules.filter((rule) => rule.systemic).map(({ rule }) => rule));
  const serious = findings.filter(({ severity }) => isAtLeast(severity, "high"));
  const frequency = (summary: RuleSummary): Cell[] => [
    summary.rule,
    mixedSeverities(summary) ?? { severity: summary.severity },
    summary.pages,
    percent(summary.share),
  ];
  return [
    ...tableSection(
      "Fix order",
      "Each issue's frequency, ordered by impact: its weight (critical 10, high 5, medium 2, low 1) over the pages that have it. A systemic issue is on over half of the pages, and usually takes one change in a template.",
      {
        header: ["Rule", "Severity", "Pages", "Share", "Scope", "Impact", "What to do"],
        rows: rules.map((rule) => [
          ...frequency(rule),
          rule.systemic ? "systemic" : "isolated",
          rule.impact,
          { text: rule.advice },
        ]),
      },
    ),
    ...tableSection("Quick wins", "These are on 30% of the pages or more, and take no writing.", {
      header: ["Rule", "Severity", "Pages", "Share", "What to do"],
      rows: rules.filter((rule) => rule.quick_win).map((rule) => [...frequency(rule), { text: rule.advice }]),
    }),
    ...tableSection("Worst pages", "By score, which adds up the weights of a page's findings.", {
      header: ["Page", "Score", "Issues"],
      rows: pages
        .slice(0, WORST_PAGES)
        .filter(({ score }) => score > 0)
        .map(({ url, score }) => {
          const names = new Set(byPage.get(url)?.map(({ rule }) => rule));
          return [{ url }, score, { text: [...names].join(", ") }];
        }),
    }),
    ...tableSection(
      "Critical and high: isolated",
      "Each takes an edit of its own page.",
      findingTable(serious.filter(({ rule }) => !systemic.has(rule))),
    ),
    ...tableSection(
      "Critical and high: systemic",
      "Mend the template first, then audit again to see which pages remain.",
      findingTable(serious.filter(({ rule }) => systemic.has(rule))),
    ),
  ];
}

export function auditDocument(result: Measured): SiteDocument {
  const { origin, pages, findings, rewrites, notes } = result;
  const byPage = groupBy(findings, ({ url }) => url);
  const counts = countBySeverity(findings);
  const rewriteSection = tableSection(
    "Rewrites",
    "Written by a model. Their lengths were checked, and each rests on a quotation from its page.",
    {
      header: ["Page", "Tag", "Now", "Proposed", "Quotation"],
      rows: rewrites.flatMap(({ url, title, description, quote }) => {
        const page = pages.find((one) => one.url === url);
        const row = (tag: string, now: string | null | undefined, text: string | undefined): Cell[][] =>
          text ? [[{ url }, tag, now ? { text: now } : null, { text }, { text: quote }]] : [];
        return [...row("title", page?.title, title), ...row("description", page?.meta_description, description)];
      }),
    },
  );
  const cards = pages.slice(0, SCORECARDS).map((page) => ({
    summary: `${shortUrl(page.url, origin)} (score ${page.score})`,
    blocks: scorecard(page, byPage.get(page.url) ?? []),
  }));
  const cutNote = `The ${SCORECARDS} worst of ${formatNumber(pages.length)} pages. findings.csv has every finding, and --format json every scorecard.`;
  const isOnePage = pages.length === 1;
  return {
    title: `Page audit of ${isOnePage ? pages[0]?.url : siteName(origin)}`,
    origin,
    figures: [
      ["Pages", pages.length],
      ["Critical", counts.critical],
      ["High", counts.high],
      ["Medium", counts.medium],
      ["Low", counts.low],
    ],
    notes: [...(result.keyword ? [`Keyword: "${result.keyword}".`] : []), ...notes],
    sections: isOnePage
      ? [{ title: "Scorecard", blocks: cards[0]?.blocks ?? [] }, ...rewriteSection]
      : [
          ...aggregate(result, byPage),
          ...rewriteSection,
          { title: "Scorecards", blocks: pages.length > SCORECARDS ? [cutNote, ...cards] : cards },
        ],
  };
}
