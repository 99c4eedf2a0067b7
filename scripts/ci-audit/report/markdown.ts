import { groupBy, unique } from "../../core/collections.ts";
import { describeSeverities, isAtLeast, placeOf } from "../../core/findings.ts";
import { bullets, code, escapeMarkdown, fence, paragraphs, table } from "../../core/reporters/markdown.ts";
import { formatNumber, listed, plural } from "../../core/wording.ts";
import type { CiFinding } from "../findings.ts";
import type { RuntimeBaseline } from "../live/runtime.ts";
import { PLATFORM_NAMES } from "../model.ts";
import type { CiAuditResult } from "../result.ts";
import { CATEGORIES } from "../rule.ts";
import { ruleNamed } from "../rules/index.ts";
import { CATEGORY_IDS } from "../score.ts";
import { categoryRemark, describeFiles, type RuleGroup, ruleGroups } from "./groups.ts";

const place = (finding: CiFinding): string => code(placeOf(finding));

function section(title: string, ...blocks: (string | false | null)[]): string {
  const body = paragraphs(...blocks);
  return body && paragraphs(`## ${title}`, body);
}

function tableOrNothing(header: string[], rows: (string | number)[][]): string {
  return rows.length > 0 ? table(header, rows) : "";
}

export function markdownReport(result: CiAuditResult, now: Date): string {
  const { findings, files, score, verdict, suppressed, notes } = result;
  const notChecked = section("Not checked", bullets(notes.map(escapeMarkdown)));
  if (score === null) return `${paragraphs("# Pipeline audit", "No pipeline was found.", notChecked)}\n`;
  const groups = ruleGroups(findings, result.release_workflow);
  const topRisks = groups.filter(({ worst }) => isAtLeast(worst.severity, "medium")).slice(0, 3);
  const report = paragraphs(
    "# Pipeline audit",
    `**${verdict}, ${score} of 100.** ${describeFiles(files)}: ${describeSeverities(findings)}. ${result.live ? "Files and live settings" : "Files only"}, ${now.toISOString().slice(0, 10)}.`,
    section(
      "Top risks",
      topRisks
        .map(
          ({ worst }, at) =>
            `${at + 1}. ${worst.id} (${worst.severity}) at ${place(worst)}: ${escapeMarkdown(worst.message)}`,
        )
        .join("\n"),
    ),
    section("Scores", scoreTable(result), categoryRemark(findings)),
    section("What to do", actionTable(groups)),
    ...[...groupBy(findings, ({ platform }) => platform)].map(([platform, own]) =>
      section(
        platform ? `Findings: ${PLATFORM_NAMES[platform]}` : "Findings: repository settings",
        ...ruleGroups(own, result.release_workflow).map(groupPart),
      ),
    ),
    section("Patterns across files", patternTable(groups)),
    section("What ships", shippingTable(result)),
    section(result.dry_run ? "Fixes that would be applied" : "Fixes applied", ...fixParts(result)),
    result.runtime && section("Runtime baseline", ...runtimeParts(result.runtime)),
    notChecked,
    section(
      "Suppressed",
      tableOrNothing(
        ["Rule", "Severity", "Where"],
        suppressed.map((each) => [each.rule, each.severity, place(each)]),
      ),
    ),
  );
  return `${report}\n`;
}

function scoreTable({ category_scores, findings }: CiAuditResult): string {
  const row = (id: (typeof CATEGORY_IDS)[number]): (string | number)[] => {
    const own = findings.filter(({ category }) => category === id);
    return [`${id}. ${CATEGORIES[id].name}`, category_scores[id], `${CATEGORIES[id].weight}%`, describeSeverities(own)];
  };
  return table(["Category", "Score", "Weight", "Findings"], CATEGORY_IDS.map(row));
}

function actionTable(groups: readonly RuleGroup[]): string {
  const rows = groups.map(({ title, worst, findings }) => {
    const when = isAtLeast(worst.severity, "high") ? "Now" : worst.severity === "medium" ? "Next" : "When convenient";
    const fixable = findings.filter((finding) => finding.fixable).length;
    return [
      when,
      title,
      describeSeverities(findings),
      fixable > 0 ? `${code(`--apply ${worst.rule}`)} fixes ${fixable}` : "By hand",
    ];
  });
  return tableOrNothing(["When", "Problem", "Findings", "How"], rows);
}

function groupPart({ title, worst, findings }: RuleGroup): string {
  const fixes = unique(findings.map(({ fix }) => fix));
  const detail = ({ message, fix }: CiFinding): string =>
    escapeMarkdown(fixes.length > 1 ? `${message} ${fix}` : message);
  return paragraphs(
    `### ${title} (${code(worst.rule)})`,
    ruleNamed(worst.rule)
      ? escapeMarkdown(ruleNamed(worst.rule)?.description ?? "")
      : "Judged by a model. Only its quotation and line were checked.",
    fixes.length === 1 && `**Fix:** ${escapeMarkdown(worst.fix)}`,
    table(
      ["Id", "Severity", "Where", "Evidence", "Detail"],
      findings.map((each) => [each.id, each.severity, place(each), each.evidence && code(each.evidence), detail(each)]),
    ),
  );
}

function patternTable(groups: readonly RuleGroup[]): string {
  const rows = groups.flatMap(({ worst, findings }) => {
    const files = unique(findings.map(({ file }) => file));
    return files.length > 1 ? [[worst.rule, findings.length, listed(files.map(code), 3)]] : [];
  });
  return tableOrNothing(["Rule", "Findings", "Files"], rows);
}

function shippingTable({ snapshots, release_workflow }: CiAuditResult): string {
  const rows = snapshots
    .flatMap(({ jobs }) => jobs)
    .filter((job) => job.release || job.production || job.environment)
    .map((job) => [
      code(`${job.file}:${job.line}`),
      code(job.id),
      job.environment ? code(job.environment) : "",
      [job.release && "publishes", job.production && "production"].filter(Boolean).join(", "),
    ]);
  return paragraphs(
    release_workflow &&
      `The release workflow is ${code(release_workflow)}. Its findings come first within each severity.`,
    tableOrNothing(["Where", "Job", "Environment", "Role"], rows),
  );
}

function fixParts({ applied, diff, apply_record: record }: CiAuditResult): (string | null)[] {
  if (!diff) return [];
  return [
    record &&
      `${plural(applied.length, "fix", "fixes")}, logged in ${code(record.log)}. Undo with ${code(record.undo_command)}.`,
    fence(diff, "diff"),
  ];
}

function runtimeParts({ workflow, ref, url, conclusion, seconds, jobs, cache, artifacts }: RuntimeBaseline): string[] {
  const steps = jobs.flatMap((job) =>
    [job, ...job.steps].map((part) => [
      escapeMarkdown(job.name),
      part === job ? "(whole job)" : escapeMarkdown(part.name),
      part.conclusion ?? "",
      part.seconds ?? "",
    ]),
  );
  return [
    `${code(workflow)} on ${code(ref)}: ${conclusion ? `${conclusion} in ${seconds} s` : "not finished"}.${url ? ` ${code(url)}` : ""}`,
    cache ? `Caches: ${plural(cache.hits, "hit")}, ${plural(cache.misses, "miss", "misses")}.` : "",
    tableOrNothing(["Job", "Step", "Result", "Seconds"], steps),
    tableOrNothing(
      ["Artifact", "Bytes"],
      artifacts.map(({ name, bytes }) => [code(name), formatNumber(bytes)]),
    ),
  ];
}
