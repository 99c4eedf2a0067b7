import { uniqueBy } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { isUnder, parentOf, realLocation } from "../../core/paths.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { plural } from "../../core/wording.ts";
import { findModules } from "../../scan/modules.ts";
import { findDocuments } from "../../verify/discover.ts";
import { readHandBack } from "../documents/apply.ts";
import { type Job, type RunOptions, type RunResult, runJobs } from "../documents/run.ts";
import type { Todo } from "../documents/save.ts";
import { ciCommands } from "../facts/ci.ts";
import { retiredFolders } from "../facts/landmines.ts";
import { embeddedTools, TOOL_SETTINGS } from "../facts/settings.ts";
import { sharedNames } from "../facts/structure.ts";
import type { Project } from "../project.ts";
import { auditInstructions, conflictsIn, type Question } from "./audit.ts";
import { type AgentsPlan, planDocuments, type Selection } from "./plans.ts";
import type { Style } from "./scope.ts";
import { diffSurfaces, publicSurface, reaches, readBaseline, type SymbolChange, writeBaseline } from "./symbol-diff.ts";

/** From this many modules, one file at the root is too blunt. */
const MODULES_FOR_NESTING = 5;
const CHANGES_IN_RESULT = 50;

export interface AgentsMdOptions extends Selection, RunOptions {
  apply?: string;
  /** Ask for the model's prose whatever has changed. */
  isFresh?: boolean;
}

export interface AgentsMdResult extends RunResult {
  style: Style;
  /** The prose deserves a look: a first run, a stale line, or a change at or above the threshold. */
  needs_model: boolean;
  /** The worst first; the payload has all. */
  changes: SymbolChange[];
  total_changes: number;
  questions: Question[];
  /** Where the model finds what to read and what to judge. Null when nothing was written. */
  payload: string | null;
}

export async function agentsMd(project: Project, options: AgentsMdOptions = {}): Promise<AgentsMdResult> {
  const { root, scan } = project;
  const handBack = options.apply === undefined ? undefined : readHandBack(options.apply);
  // A hand-back is for one document: the root's, or that of --package.
  const planned = await planDocuments(project, handBack ? { ...options, mode: "root" } : options);
  const plans = uniqueBy(planned, ({ path }) => realLocation(`${root}/${path}`));
  const jobs = plans.map((plan): Job => ({ plan, handBack, link: { folder: plan.folder } }));
  const run = await runJobs(project, jobs, options);

  const reports = new ReportFolder(root, options.out);
  const [baseline, surface] = [readBaseline(reports), publicSurface(scan)];
  const unparsed = new Set(scan.files.filter((file) => file.parse_error).map(({ path }) => path));
  const changes = baseline ? diffSurfaces(baseline, surface, unparsed) : [];
  const weighty = changes.filter(({ impact }) => reaches(impact, scan.config.impact_threshold));
  const hasStale = run.findings.some(({ severity }) => severity === "high" || severity === "medium");
  const needsModel =
    Boolean(options.isFresh) || !baseline || plans.some(({ isNew }) => isNew) || weighty.length > 0 || hasStale;
  const questions = conflictsIn(scan.context.tree, [...retiredFolders(scan).keys()]);
  const todo = [...run.todo, ...advice(project, plans, weighty)];

  const result = {
    ...run,
    todo,
    style: plans[0]?.style ?? "minimal",
    needs_model: needsModel,
    questions,
    total_changes: changes.length,
  };
  let payload: string | null = null;
  try {
    if (run.written) {
      const kept = Object.entries(baseline ?? {}).filter(([file]) => unparsed.has(file));
      writeBaseline(reports, { ...surface, ...Object.fromEntries(kept) });
      payload = reports.writeJson("agents-md.json", {
        todo,
        questions,
        changes: weighty,
        ...(await background(project, plans)),
      });
    }
  } catch (error) {
    // The documents are saved. Only the model would miss the payload.
    if (!(error instanceof UserError)) throw error;
    const { file = "" } = error.fault;
    todo.push({ file, section: null, task: `The payload could not be written: ${error.message}` });
  }
  return { ...result, changes: changes.slice(0, CHANGES_IN_RESULT), payload };
}

function advice({ scan }: Project, plans: readonly AgentsPlan[], weighty: readonly SymbolChange[]): Todo[] {
  const [first] = plans;
  if (!first) return [];
  const modules = first.folder === "" && !scan.monorepo().is_monorepo ? findModules(scan).length : 0;
  const tasks = [
    weighty.length > 0 &&
      `Check the prose against ${plural(weighty.length, "change")} to public names since the last run.`,
    first.wantedDocType &&
      `This document has the sections of a ${first.docType}, and the project is now a ${first.wantedDocType}. Ask the user, then run again with --doc-type ${first.wantedDocType}. Their text is kept.`,
    modules >= MODULES_FOR_NESTING &&
      `The code has ${modules} modules. If a rule holds for one alone, advise a file in that folder (--package PATH).`,
  ];
  return tasks.filter((task) => typeof task === "string").map((task) => ({ file: first.path, section: null, task }));
}

/** What the model needs in order to judge, so that it has nothing to count or search for. */
async function background(project: Project, plans: readonly AgentsPlan[]): Promise<object> {
  const { scan, repository } = project;
  const folders = plans.map(({ folder }) => folder);
  const speaksHere = (path: string): boolean =>
    folders.includes(parentOf(path).replace(/(?:^|\/)\.(?:github|claude|cursor)(?:\/.*)?$/, ""));
  const existing = findDocuments(repository)
    .map(({ path }) => path)
    .filter((path) => speaksHere(path) && /\.mdc?$|rules$/.test(path));
  const audit = (await Promise.all(existing.map((path) => auditInstructions(project, path)))).flat();
  const { languages, frameworks, entry_points } = scan.project();
  const [home = ""] = folders;
  return {
    existing_instructions: existing.map((file) => ({
      file,
      valid_lines: audit.filter((line) => line.file === file && line.status === "valid").length,
    })),
    doubtful_lines: audit.filter(({ status }) => status !== "valid"),
    manuals: scan.context.tree.matching(
      /^(?:(?:docs|\.github)\/)?(?:readme|contributing|develop\w*|architecture|testing|releas\w*|project|pull_request_template)\.md$/i,
    ),
    enforced_by_tools: [
      ...[TOOL_SETTINGS, /^\.husky\/[^/.]+$/].flatMap((pattern) => scan.context.tree.matching(pattern)),
      ...embeddedTools(scan.context.tree).map(({ tool, file }) => `${file} (${tool})`),
    ],
    ci_commands: ciCommands(scan.context.tree)
      .slice(0, 40)
      .map(({ text }) => text),
    stack: [...languages.slice(0, 3).map(({ language }) => language), ...frameworks],
    entry_points: entry_points
      .map(({ path }) => path)
      .filter((path) => isUnder(home, path))
      .slice(0, 10),
    modules: findModules(scan, home).map(
      ({ path, files, imports }) =>
        `${path || "."}/ (${plural(files.length, "file")}) -> ${imports.map(([other]) => other || ".").join(", ") || "nothing"}`,
    ),
    shared_names: sharedNames(scan, home)
      .slice(0, 20)
      .map(({ file, name, fan_in }) => `${file}:${name} (${plural(fan_in, "user")})`),
  };
}
