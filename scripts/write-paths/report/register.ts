import { describeSeverities, placeOf, SEVERITIES } from "../../core/findings.ts";
import { bullets, code, escapeMarkdown, paragraphs, table } from "../../core/reporters/markdown.ts";
import type { PathFinding, WriteMap } from "../types.ts";

const BATCHES: [title: string, rules: RegExp][] = [
  ["Auth, row-level security and tenancy", /^unauth|rls|tenant/],
  ["Webhooks and the service role", /webhook|service-role/],
  ["Transactions and races", /transaction|fan-out|race|trigger/],
  ["Caches and queues", /cache|queue/],
  ["Idempotency and audit", /idempotency|audit|dynamic/],
  ["Input and uploads", /validation|sqli|input|upload|size/],
  ["External APIs", /external-api/],
];

function remarks({ source, review }: PathFinding): string {
  const reviewed = review
    ? ` **The model ${review.verdict} this:** ${escapeMarkdown(review.reason)} (${code(placeOf(review))})`
    : "";
  return (source ? " *(model-judged)*" : "") + reviewed;
}

export function findingsTable(findings: readonly PathFinding[]): string {
  const rows = findings.map((each) => [
    each.id,
    each.severity,
    code(each.rule),
    each.path_id ?? "",
    code(placeOf(each)),
    escapeMarkdown(each.message) + remarks(each),
    escapeMarkdown(each.fix),
  ]);
  return rows.length > 0 ? table(["Id", "Severity", "Rule", "Path", "Where", "Risk", "Fix"], rows) : "No risks found.";
}

export function registerMarkdown({ findings }: WriteMap): string {
  const bySeverity = SEVERITIES.flatMap((severity) => {
    const own = findings.filter((finding) => finding.severity === severity);
    return own.length > 0 ? [`### ${severity} (${own.length})`, findingsTable(own)] : [];
  });
  const batches = BATCHES.flatMap(([title, rules]) => {
    const own = findings.filter(({ rule, severity }) => rules.test(rule) && severity !== "info");
    return own.length > 0
      ? [`### ${title}`, bullets(own.map((each) => `${each.id} ${code(each.rule)} at ${code(placeOf(each))}`))]
      : [];
  });
  const body =
    findings.length > 0
      ? ["## By severity", ...bySeverity, batches.length > 0 && "## In the order to fix them", ...batches]
      : [];
  return `${paragraphs("# Risk register", `The paths of [the write-path map](write-path-map.md) have ${describeSeverities(findings)}.`, ...body)}\n`;
}
