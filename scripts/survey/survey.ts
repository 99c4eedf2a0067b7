import { errorMessage, explainSystemError } from "../core/errors.ts";
import { compareFindings, type Finding } from "../core/findings.ts";
import type { Html } from "../core/reporters/html.ts";
import { maskSecrets } from "../core/secrets.ts";
import { oneLine } from "../core/wording.ts";
import type { Scan } from "../scan/scan.ts";
import type { NextStep, ScannedContext, SurveySection } from "./section.ts";
import { SECTIONS } from "./sections/index.ts";

export interface SurveyFinding extends Finding {
  section: string;
  /** Set when a baseline is given: the baseline does not have it. */
  is_new?: boolean;
}

export interface SectionReport {
  name: string;
  title: string;
  status: "ran" | "not-applicable" | "failed";
  summary: string;
  html?: Html;
}

export interface Survey {
  project: { name: string; description: string | null; total_files: number; total_tokens: number };
  sections: SectionReport[];
  /** Worst first. */
  findings: SurveyFinding[];
  nextSteps: NextStep[];
}

/** Runs every section on one scan. A section that fails does not stop the others. */
export async function survey(
  scan: Scan,
  sections: readonly SurveySection<ScannedContext>[] = SECTIONS,
): Promise<Survey> {
  const { name, description } = scan.project();
  const project = { name, description, total_files: scan.files.length, total_tokens: scan.totalTokens };
  const result: Survey = { project, sections: [], findings: [], nextSteps: [] };
  for (const { name: section, title, run } of sections) {
    try {
      const { findings = [], nextSteps = [], ...report } = await run({ root: scan.root, walk: scan.walk, scan });
      result.sections.push({ name: section, title, ...report });
      result.findings = result.findings.concat(findings.map((finding) => ({ ...finding, section })));
      result.nextSteps.push(...nextSteps);
    } catch (error) {
      const summary = maskSecrets(oneLine(errorMessage(explainSystemError(error))));
      result.sections.push({ name: section, title, status: "failed", summary });
    }
  }
  result.findings.sort(compareFindings);
  return result;
}
