import type { Finding } from "../core/findings.ts";
import type { Html } from "../core/reporters/html.ts";
import type { Scan } from "../scan/scan.ts";
import type { Walk } from "../scan/walk.ts";

export interface SurveyContext {
  root: string;
  /** The survey's one walk: a section must not list the project again. */
  walk: Walk;
}

export interface ScannedContext extends SurveyContext {
  scan: Scan;
}

export interface NextStep {
  command: string;
  reason: string;
}

export interface SectionResult {
  status: "ran" | "not-applicable";
  /** One line, with the figures that matter. */
  summary: string;
  findings?: readonly Finding[];
  nextSteps?: NextStep[];
  /** The section's own part of survey.html: inline SVG and tables. The page lists the findings. */
  html?: Html;
}

/** A capability's part in the survey. It uses no network and writes nothing. If it throws, it has `failed`. */
export interface SurveySection<Context extends SurveyContext = SurveyContext> {
  /** The command's name. */
  name: string;
  title: string;
  run(context: Context): Promise<SectionResult>;
}
