import { describeSeverities, placeOf, SEVERITIES } from "../../core/findings.ts";
import { code, escapeMarkdown, paragraphs, table } from "../../core/reporters/markdown.ts";
import { plural } from "../../core/wording.ts";
import { datedName } from "../dates.ts";
import { newPageText } from "../edit/new-page.ts";
import { saveAll } from "../edit/save.ts";
import { AUDITS } from "../layout.ts";
import { inProject, type Wiki } from "../wiki.ts";
import type { LintResult } from "./lint.ts";

/** Saves the findings as a page of the wiki, and returns its path. */
export function saveReport(wiki: Wiki, { pages, findings, graph }: LintResult): string {
  const date = datedName(wiki.config.datedFolders.format);
  const tables = SEVERITIES.flatMap((severity) => {
    const rows = findings
      .filter((found) => found.severity === severity)
      .map((found) => [
        code(placeOf(found)),
        "origin" in found ? `${found.rule} (judged by a model)` : found.rule,
        escapeMarkdown(`${found.message} ${found.fix}`),
        found.evidence && code(found.evidence),
      ]);
    return rows.length > 0 ? [`## Severity: ${severity}`, table(["Place", "Rule", "Finding", "Evidence"], rows)] : [];
  });
  const shape = `${plural(graph.orphans.length, "orphan")}, ${plural(graph.hubs.length, "hub")}, ${plural(graph.dead_ends.length, "dead end")}`;
  const body = paragraphs(`${plural(pages, "page")}: ${describeSeverities(findings)}. ${shape}.`, ...tables);
  const type = wiki.config.frontmatter.enum.type?.includes("audit") === false ? "rule" : "audit";
  const path = `${AUDITS}/${date}/lint-report.md`;
  saveAll(wiki, [
    {
      path,
      text: newPageText({ title: `Lint report ${date}`, slug: `lint-report-${date}`, type, status: "draft" }, body),
    },
  ]);
  return inProject(wiki, path);
}
