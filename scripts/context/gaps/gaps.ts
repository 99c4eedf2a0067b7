import { isDeepStrictEqual } from "node:util";
import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import type { Draft } from "../../core/findings.ts";
import { lineEnding, withLineEnding } from "../../core/lines.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { listed, plural } from "../../core/wording.ts";
import { conclude, type RunOptions, type RunResult } from "../documents/run.ts";
import { readDocumentText, type Todo } from "../documents/save.ts";
import type { Project } from "../project.ts";
import { type GapsHandBack, takeHandBack } from "./answers.ts";
import { type Audit, audit, isAnswered } from "./audit.ts";
import { COVERAGE_FILE, type Coverage, parseCoverage } from "./coverage-file.ts";
import { topologyOf } from "./discovery.ts";
import { coveragePage, openQuestions } from "./map.ts";
import { priorityOf } from "./score.ts";

export interface GapsOptions extends RunOptions {
  handBack?: GapsHandBack;
}

export interface GapsResult
  extends RunResult,
    Pick<Coverage, "categories" | "questions" | "overall_coverage" | "harness" | "repo"> {
  mode: "first-run" | "answering" | "re-audit";
  topology: object;
  /** The radar chart. */
  report: string | null;
}

export function readCoverage(root: string): { text: string | null; old: Partial<Coverage> } {
  const text = readDocumentText(root, COVERAGE_FILE);
  return { text, old: text === null ? {} : parseCoverage(text) };
}

/** The coverage check: what the file says, with nothing measured and nothing written. */
export function storedCoverage(root: string): Partial<Coverage> {
  const { text, old } = readCoverage(root);
  if (text === null)
    throw new UserError("does not exist yet", { file: COVERAGE_FILE, remedy: 'Run "bearings gaps" first' });
  return old;
}

/** A gap is a lack, not a fault, so even a critical one is a low finding. */
export function gapFindings({ measures, coverage }: Audit): Draft[] {
  return measures.flatMap((measure): Draft[] => {
    const { category, files, doc } = measure;
    const priority = priorityOf(measure);
    if (!priority) return [];
    const ids = openQuestions(coverage)
      .filter((question) => category.key.startsWith(question.category))
      .map(({ id }) => id);
    const state = ["is not documented", "is only mentioned", "is partly documented"][doc];
    return [
      {
        rule: "context-gap",
        severity: priority === "critical" ? "low" : "info",
        file: files[0] ?? null,
        line: null,
        evidence: category.title,
        message: `${category.title} ${state}, and bears on ${plural(files.length, "file")}. ${category.stake}`,
        fix: ids.length > 0 ? `Answer ${listed(ids)} of "bearings gaps".` : "Write down what the team knows of it.",
      },
    ];
  });
}

export async function gaps(project: Project, options: GapsOptions = {}): Promise<GapsResult> {
  const { text, old } = readCoverage(project.root);
  let found = await audit(project, old);
  const taken = options.handBack && (await takeHandBack(project, found.coverage, options.handBack));
  if (taken)
    found = await audit(project, taken.coverage, new Map(taken.revisions.map(({ path, after }) => [path, after])));

  const isSame = text !== null && isDeepStrictEqual(JSON.parse(JSON.stringify(found.coverage)), old);
  const coverage = isSame ? found.coverage : { ...found.coverage, updated: dayOf() };
  const after = isSame ? text : withLineEnding(`${JSON.stringify(coverage, null, 2)}\n`, lineEnding(text ?? ""));
  const review = { rejected: taken?.rejected ?? [], findings: gapFindings(found), dropped: [], todo: tasks(found) };
  const run = conclude(
    project,
    [{ path: COVERAGE_FILE, before: text, after }, ...(taken?.revisions ?? [])],
    review,
    options,
  );
  const { repo, harness, categories, questions, overall_coverage } = coverage;
  return {
    ...run,
    mode: options.handBack?.answers?.length ? "answering" : text === null ? "first-run" : "re-audit",
    ...{ repo, harness, categories, questions, overall_coverage },
    topology: topologyOf(project.scan),
    report: run.written ? new ReportFolder(project.root, options.out).write("gaps.html", coveragePage(coverage)) : null,
  };
}

function tasks({ coverage, measures }: Audit): Todo[] {
  const sharpen = openQuestions(coverage)
    .filter(({ sharpened }) => !sharpened)
    .map(({ id, category }): Todo => {
      const { files = [], documentedIn = [] } =
        measures.find((measure) => measure.category.key.startsWith(category)) ?? {};
      const task = "Sharpen the question from the code, or drop it if the documents answer it.";
      return { file: COVERAGE_FILE, section: id, task, read: [...files.slice(0, 2), ...documentedIn.slice(0, 2)] };
    });
  const unfiled = coverage.questions
    .filter((question) => isAnswered(question) && !question.integrated_to)
    .map(({ id }) => ({
      file: COVERAGE_FILE,
      section: id,
      task: "The answer is in no context file yet. Ask the user where it goes, and hand it back with that file.",
    }));
  return [...unfiled, ...sharpen];
}
