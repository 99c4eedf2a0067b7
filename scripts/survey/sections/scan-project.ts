import { numberFindings } from "../../core/findings.ts";
import { html, htmlTable } from "../../core/reporters/html.ts";
import { plural } from "../../core/wording.ts";
import { isFixture } from "../../scan/file-kinds.ts";
import { findModules } from "../../scan/modules.ts";
import { describeLanguages, factRows, mostUsedNames, omissions } from "../../scan/report.ts";
import { moduleMap } from "../page/module-map.ts";
import type { ScannedContext, SurveySection } from "../section.ts";

export const scanSection: SurveySection<ScannedContext> = {
  name: "scan-project",
  title: "Code",
  async run({ scan }) {
    const rows = factRows(scan);
    const names = mostUsedNames(scan, 10);
    const broken = scan.context.tree.warnings.filter(({ file }) => !isFixture(file));
    const size = `${plural(scan.files.length, "file")}, ${plural(scan.totalTokens, "token")}`;
    return {
      status: "ran",
      summary: [size, describeLanguages(scan.project().languages)].filter(Boolean).join("; "),
      findings: numberFindings(
        "SCAN",
        broken.map(({ file, line, message }) => ({
          rule: "unreadable-manifest",
          severity: "low" as const,
          file,
          line,
          evidence: file,
          message: `It ${message}, so what it declares is missing from this report.`,
          fix: "Mend the file.",
        })),
      ),
      html: html`
        <dl class="facts">${rows.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>
        ${moduleMap(findModules(scan))}
        ${
          names.length > 0 &&
          html`<h3>Most used names</h3>${htmlTable(
            ["Name", "Kind", "Defined in", "Files that use it"],
            names.map(({ name, kind, file, line, fan_in }) => [
              html`<code>${name}</code>`,
              kind,
              html`<code>${file}:${line}</code>`,
              fan_in,
            ]),
          )}`
        }
        <p class="soft">${omissions(scan).join(" ")}</p>`,
    };
  },
};
