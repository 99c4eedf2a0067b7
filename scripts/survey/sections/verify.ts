import { projectOf } from "../../context/project.ts";
import { regenerator } from "../../context/regenerate.ts";
import { placeOf } from "../../core/findings.ts";
import { type HtmlPart, html, htmlTable } from "../../core/reporters/html.ts";
import { withCode } from "../../core/reporters/html-page.ts";
import { plural } from "../../core/wording.ts";
import { describeWarning } from "../../scan/report.ts";
import type { StaleFinding } from "../../verify/check.ts";
import { describeVerification } from "../../verify/report.ts";
import { openRepository } from "../../verify/repository/repository.ts";
import { verify } from "../../verify/verify.ts";
import type { ScannedContext, SurveySection } from "../section.ts";

const SHOWN_CLAIMS = 12;

const claimRow = (finding: StaleFinding): HtmlPart[] => [
  html`<code>${placeOf(finding)}</code>`,
  withCode(finding.message),
  finding.suggestion && html`<code>${finding.suggestion}</code>${!finding.fixable && "?"}`,
];

export const verifySection: SurveySection<ScannedContext> = {
  name: "verify",
  title: "Agent instructions",
  async run({ root, scan }) {
    const result = await verify(await openRepository(root, scan), { regenerate: regenerator(() => projectOf(scan)) });
    const { files, findings, warnings } = result;
    if (files.length + warnings.length === 0) {
      const nextSteps = [{ command: "bearings agents-md", reason: "Write a short, true AGENTS.md" }];
      return { status: "not-applicable", summary: "No AGENTS.md, CLAUDE.md or other instruction file", nextSteps };
    }
    const fixable = findings.filter((finding) => finding.fixable).length;
    const step =
      fixable > 0
        ? { command: "bearings verify --fix", reason: `Mend ${plural(fixable, "renamed path")}` }
        : { command: "bearings verify", reason: `See ${plural(findings.length, "stale claim")}` };
    const staleIn = (path: string): number => findings.filter(({ file }) => file === path).length;
    return {
      status: "ran",
      summary:
        describeVerification(result) +
        (warnings.length > 0 ? `; ${plural(warnings.length, "file")} could not be read` : ""),
      findings,
      nextSteps: findings.length > 0 ? [step] : [],
      html: html`${findings.length > 0 && htmlTable(["Where", "Stale claim", "Now"], findings.slice(0, SHOWN_CLAIMS).map(claimRow))}
${findings.length > SHOWN_CLAIMS && html`<p class="soft">The other ${findings.length - SHOWN_CLAIMS} are under <a href="#findings">All findings</a>.</p>`}
<details><summary>${plural(files.length, "file")} checked</summary>${htmlTable(
        ["File", "Bytes", "Claims", "Stale"],
        files
          .toSorted((a, b) => staleIn(b.path) - staleIn(a.path))
          .map(({ path, bytes, claims }) => [html`<code>${path}</code>`, bytes, claims, staleIn(path)]),
      )}</details>${warnings.map((warning) => html`<p class="soft">Not checked: ${describeWarning(warning)}</p>`)}`,
    };
  },
};
