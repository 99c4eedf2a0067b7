import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { unique } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { type Draft, numberFindings } from "../../core/findings.ts";
import { descendants, lineOf, parseMarkdown } from "../../core/formats/markdown.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { escapeMarkdown } from "../../core/reporters/markdown.ts";
import { tryReadText } from "../../core/text.ts";
import { countWords } from "../../core/wording.ts";
import { writeText } from "../../core/write.ts";
import { readHandBack } from "../documents/apply.ts";
import { dateAfter, redated } from "../documents/dates.ts";
import type { Fault } from "../documents/prose-check.ts";
import { conclude, type Job, type RunOptions, type RunResult, runJobs } from "../documents/run.ts";
import { commitsOf } from "../facts/history.ts";
import { type Project, safeName } from "../project.ts";
import { DEPTH_NAMES, DEPTHS, type Depth, DIMENSIONS, type Dimension } from "./depths.ts";
import { assignExplorers } from "./explorers.ts";
import { type KnowledgeSection, knowledgeSections } from "./sections.ts";
import {
  currentText,
  DATE_LABEL,
  isLocalCurrent,
  LOCAL_PATH,
  linkedFile,
  linkLocally,
  originLine,
  readOrigin,
  storeFolder,
} from "./store.ts";

const LARGE_PROJECT_FILES = 5000;

export interface KnowledgeOptions extends RunOptions {
  name?: string;
  output?: string;
  depth?: Depth;
  focus?: readonly Dimension[];
  /** Ask for all the prose again, starting from what has changed. */
  update?: boolean;
  apply?: string;
  makeLink?: (target: string, path: string) => void;
}

export interface KnowledgeResult extends RunResult {
  name: string;
  /** Where the document really is. */
  stored_at: string;
  depth: Depth;
  words: number;
  explorers: { agent: string; dimensions: Dimension[]; packet: string | null }[];
}

/** Each bullet must name a file, a symbol, a pattern or a value: the rest, a model knows already. */
function vagueBullets(prose: string): Fault[] {
  const lines = prose.split("\n");
  return [...descendants(parseMarkdown(prose).tree)]
    .filter((node) => node.type === "listItem")
    .filter(
      (node) =>
        !/`[^`]+`|\d|\w\/\w|\w\.[a-z]{1,4}\b|[a-z][A-Z]|\w_\w|\b[\w-]{4,} pattern\b/.test(
          lines
            .slice(lineOf(node) - 1, node.position?.end.line)
            .join(" ")
            .replace(/^\s*\d+[.)]/, ""),
        ),
    )
    .map((node) => ({
      rule: "vague",
      line: lineOf(node),
      evidence: lines[lineOf(node) - 1] ?? "",
      message: "This bullet names nothing concrete.",
      fix: "Give it a file, a name, a pattern or a value, or leave it out.",
    }));
}

const wordsIn = (text: string): number => countWords(text.replace(/<!--[\s\S]*?-->/g, ""));

export function knowledgeJob(
  project: Project,
  name: string,
  before: string | null,
  options: KnowledgeOptions = {},
): Job & { depth: Depth; sections: KnowledgeSection[] } {
  const depth = options.depth ?? DEPTH_NAMES.find((known) => known === readOrigin(before ?? "")?.depth) ?? "standard";
  const focus = options.focus ?? DIMENSIONS;
  // Outside the focus, facts that are there already are still kept true.
  const sections = knowledgeSections(project, depth)
    .filter(({ dimension, id }) => focus.includes(dimension) || before?.includes(`bearings:begin ${id} `))
    .map((section) => (focus.includes(section.dimension) ? section : { ...section, task: undefined }));
  const origin = {
    id: "knowledge-origin",
    heading: null,
    facts: originLine({ generated: dateAfter(DATE_LABEL, before), depth, source: project.root }),
  };
  const { words } = DEPTHS[depth];
  return {
    depth,
    sections,
    plan: {
      path: LOCAL_PATH,
      opening: `# Project Knowledge: ${/^[\w.-]+$/.test(name) ? name : escapeMarkdown(name)}`,
      sections: [origin, ...sections],
    },
    before,
    extraCheck: vagueBullets,
    checkWhole(text) {
      const message = `The document would have ${wordsIn(text)} words, and the ${depth} depth allows ${words}.`;
      return wordsIn(text) > words
        ? {
            rule: "budget",
            line: 1,
            evidence: depth,
            message,
            fix: "Keep what is least obvious, or pass a greater --depth.",
          }
        : null;
    },
    finish: (after) => redated(DATE_LABEL, after, before),
  };
}

/** With no name given, a project that has a link keeps the document that it leads to. */
function placeOf({ root, fileName }: Project, options: KnowledgeOptions): { name: string; storedAt: string } {
  const linked = options.name === undefined && options.output === undefined ? linkedFile(root) : null;
  const name = options.name === undefined ? fileName() : safeName(options.name);
  // A link may have come with the repository, so it counts only if its document names this project as its source.
  if (linked && readOrigin(tryReadText(linked) ?? "")?.source === root) return { name, storedAt: linked };
  return { name, storedAt: options.output === undefined ? join(storeFolder(), `${name}.md`) : resolve(options.output) };
}

export async function knowledge(project: Project, options: KnowledgeOptions = {}): Promise<KnowledgeResult> {
  const { root, scan } = project;
  const { name, storedAt } = placeOf(project, options);
  const note = (rule: string, message: string, fix: string): Draft => ({
    rule,
    severity: "info",
    file: LOCAL_PATH,
    line: null,
    evidence: name,
    message,
    fix,
  });
  if (!scan.files.some(({ role }) => role === "source")) {
    const findings = [
      note("no-source", "No source files were found, so nothing was written.", "Name a project with --project."),
    ];
    const nothing = conclude(project, [], { rejected: [], findings, dropped: [], todo: [] }, options);
    return { ...nothing, name, stored_at: storedAt, depth: options.depth ?? "standard", words: 0, explorers: [] };
  }
  const before = currentText(root, storedAt);
  const origin = readOrigin(before ?? "");
  // A source that is gone has moved, most likely here.
  if (origin && origin.source !== root && (existsSync(origin.source) || !options.update)) {
    const remedy = existsSync(origin.source)
      ? "Pass --name with another name"
      : "Pass --update if that project has moved here, or --name with another name";
    throw new UserError(`describes ${origin.source}`, { file: storedAt, remedy });
  }

  const { depth, sections, ...job } = knowledgeJob(project, name, before, options);
  const run = await runJobs(
    project,
    [{ ...job, storedAt, handBack: options.apply ? readHandBack(options.apply) : undefined }],
    options,
  );
  const text = run.revisions[0]?.after ?? "";
  const wasLinked = isLocalCurrent(root, storedAt, text);
  // Where the text came from the project's copy, the store is behind even if nothing else changed.
  if (run.written && tryReadText(storedAt) !== text) writeText(storedAt, text);
  const isCopy = run.written && !wasLinked && linkLocally(root, storedAt, text, options.makeLink) === "copy";
  const documents = run.documents.map((kept) =>
    kept.action === "unchanged" && !wasLinked ? { ...kept, action: "updated" as const } : kept,
  );

  const notes = [
    isCopy &&
      note(
        "copied",
        "A link could not be made, so the project has a copy.",
        "Run again after editing either, to bring them together.",
      ),
    !project.repository.files.mayBeAbsent(LOCAL_PATH) &&
      note(
        "not-ignored",
        "Git does not ignore this file, which leads into your home folder.",
        "Add .agent/local/ to .gitignore.",
      ),
    scan.files.length > LARGE_PROJECT_FILES &&
      note(
        "large-project",
        "Explorers will read only a sample of a project this large.",
        "Narrow it with --focus, or --project on one package.",
      ),
  ].filter((draft) => draft !== false);

  const changed =
    options.update && origin
      ? unique(commitsOf(project, `--since=${origin.generated}T00:00:00`).flatMap(({ files }) => files))
      : [];
  const isOpen = ({ heading, task }: KnowledgeSection): boolean =>
    Boolean(task) && (Boolean(options.update) || run.todo.some(({ section }) => section === heading?.slice(3)));
  const open = sections.filter(isOpen);
  const assigned = assignExplorers(scan, depth, unique(open.map(({ dimension }) => dimension)), changed);
  const reports = new ReportFolder(root, options.out);
  const factWords = wordsIn(sections.map(({ facts }) => facts).join(" "));
  const explorers = assigned.map(({ dimensions, files }) => {
    const tasks = open
      .filter(({ dimension }) => dimensions.includes(dimension))
      .map(({ heading, task }) => ({ title: heading?.slice(3), task }));
    const words = Math.max(
      Math.floor(((DEPTHS[depth].words - factWords) * dimensions.length * 0.9) / DIMENSIONS.length),
      0,
    );
    const packet = {
      project: root,
      document: LOCAL_PATH,
      dimensions,
      sections: tasks,
      most_words: words,
      files,
      changed_files: changed.slice(0, 40),
    };
    return {
      agent: "bearings:knowledge-explorer",
      dimensions,
      packet: run.written ? reports.writeJson(`knowledge/${dimensions.join("-")}.json`, packet) : null,
    };
  });
  const findings = numberFindings("DOC", [...run.findings.map(({ id, ...draft }) => draft), ...notes]);
  const failed = run.failed || (Boolean(options.check) && !wasLinked);
  return { ...run, documents, findings, failed, name, stored_at: storedAt, depth, words: wordsIn(text), explorers };
}
