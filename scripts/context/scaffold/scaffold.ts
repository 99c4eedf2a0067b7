import { readFileSync } from "node:fs";
import { diffLines } from "diff";
import { UserError } from "../../core/errors.ts";
import { pluginPath } from "../../core/plugin.ts";
import { bullets, code, escapeMarkdown, table } from "../../core/reporters/markdown.ts";
import { listed } from "../../core/wording.ts";
import { findModules } from "../../scan/modules.ts";
import { type HandBack, readHandBack, titleKey } from "../documents/apply.ts";
import type { DocumentPlan } from "../documents/plan.ts";
import { type RunOptions, type RunResult, runJobs } from "../documents/run.ts";
import { type Revision, readDocumentText, type Todo } from "../documents/save.ts";
import { layoutOf } from "../documents/splice.ts";
import { skillsOf } from "../facts/skills.ts";
import { type Project, shortName } from "../project.ts";
import { OPTIONAL_PRIMITIVES, type Primitive, primitivePath } from "./names.ts";
import { PRIMITIVE_PLANS } from "./primitives.ts";

const INDEX = ".claude/AGENTS.md";

/** Written once from a template, and the user's from then on. */
const STARTERS = {
  ".claude/rules/project-context.md": "rule.md",
  [primitivePath("active-context")]: "active-context.md",
  ".claude/skills/project-context/SKILL.md": "project-context.md",
};

const NEEDS: Record<Primitive, string> = {
  stack: "The stack and its versions",
  conventions: "How code is written here",
  "local-dev": "How to install, run and test",
  "active-context": "What is in progress",
  glossary: "What a term means here",
  architecture: "How the parts connect, and why",
};

const NEW_PROJECT_QUESTIONS = [
  "Which language, and which version of it?",
  "Which framework, if any?",
  "Where will data be stored?",
  "Which test runner?",
  "If it has a user interface, how is that styled?",
];

export interface ScaffoldOptions extends RunOptions {
  with?: readonly (typeof OPTIONAL_PRIMITIVES)[number][];
  apply?: string;
}

export interface ScaffoldResult extends RunResult {
  mode: "first" | "review";
  /** In a review, the lines that were refreshed. */
  refreshed: { file: string; removed: string[]; added: string[] }[];
  /** For a project with no code yet. */
  questions: string[];
}

function indexPlan({ scan }: Project, primitives: readonly Primitive[]): DocumentPlan {
  const rows = primitives.map((primitive) => [NEEDS[primitive], code(primitivePath(primitive))]);
  const skills = skillsOf(scan.context.tree).map(
    ({ path, description }) => `${code(path)}${description ? `: ${escapeMarkdown(description)}` : ""}`,
  );
  const use = [
    "Read a primitive when a task needs it, not at the start of a session.",
    "Text between bearings markers is measured: `/bearings:scaffold` refreshes it. Write outside them.",
    "`/bearings:remember` files a new fact in the right primitive.",
  ];
  return {
    path: INDEX,
    opening: `# ${escapeMarkdown(shortName(scan, scan.project().name))}: agent context`,
    sections: [
      { id: "scaffold-orient", heading: "## Orient Here", facts: table(["To know", "Read"], rows) },
      { id: "scaffold-use", heading: "## Using the Primitives", facts: bullets(use) },
      { id: "scaffold-skills", heading: "## Project Skills", facts: bullets(skills) },
    ],
  };
}

/** The index first. An optional primitive is kept once it exists; a glossary is never created empty. */
export async function scaffoldPlans(project: Project, wanted: readonly Primitive[] = []): Promise<DocumentPlan[]> {
  const optional = OPTIONAL_PRIMITIVES.filter(
    (name) => wanted.includes(name) || readDocumentText(project.root, primitivePath(name)) !== null,
  );
  const measured = ["stack", "conventions", "local-dev", ...optional] as const;
  const plans = await Promise.all(measured.map((name) => PRIMITIVE_PLANS[name](project)));
  return [indexPlan(project, [...measured, "active-context"]), ...plans];
}

/** One hand-back serves all the primitives: each section's title says which file it is for. */
function handBackFor(plan: DocumentPlan, whole: HandBack, homeOf: (title: string) => string): HandBack | undefined {
  const sections = whole.sections.filter(([title]) => homeOf(title) === plan.path);
  return sections.length > 0 ? { ...whole, sections } : undefined;
}

export async function scaffold(project: Project, options: ScaffoldOptions = {}): Promise<ScaffoldResult> {
  const { root, scan } = project;
  const handBack = options.apply ? readHandBack(options.apply) : undefined;
  const hasTerms = handBack?.sections.some(([title, prose]) => titleKey(title) === "terms" && prose !== "");
  const wanted = [
    ...(options.with ?? []).filter((name) => name !== "glossary"),
    ...(hasTerms ? ["glossary" as const] : []),
  ];
  const plans = await scaffoldPlans(project, wanted);

  const titlesIn = ({ path, sections }: DocumentPlan): string[] => [
    ...sections.flatMap(({ heading }) => heading ?? []),
    ...layoutOf(readDocumentText(root, path) ?? "", path).sections.map(({ title }) => title),
  ];
  const homeOf = (title: string): string => {
    const home = plans.toReversed().find((plan) => titlesIn(plan).some((known) => titleKey(known) === titleKey(title)));
    if (home) return home.path;
    const remedy = `Choose from ${listed(
      plans
        .slice(1)
        .flatMap(titlesIn)
        .map((known) => `"${known.slice(3)}"`)
        .filter((known, at, all) => all.indexOf(known) === at),
    )}, or pass --with architecture`;
    throw new UserError(`no primitive has a section "${title}"`, { file: handBack?.file, remedy });
  };
  const starters = Object.entries(STARTERS).map(([path, template]): Revision => {
    const before = readDocumentText(root, path);
    return { path, before, after: before ?? readFileSync(pluginPath("templates/scaffold", template), "utf8") };
  });
  const jobs = plans.map((plan) => ({ plan, handBack: handBack && handBackFor(plan, handBack, homeOf) }));
  const run = await runJobs(project, jobs, options, starters);

  const isReview = run.revisions.some(({ path, before }) => path.includes("/primitives/") && before !== null);
  const isEmpty = scan.context.manifests.length === 0 && !scan.files.some(({ role }) => role === "source");
  return {
    ...run,
    todo: [
      ...(isEmpty ? run.todo.filter(({ section }) => section === "Runtime") : run.todo),
      ...optionalAdvice(project, plans, options),
    ],
    mode: isReview ? "review" : "first",
    refreshed: run.revisions.filter(({ before, after }) => before !== null && before !== after).map(changedLines),
    questions: isEmpty ? NEW_PROJECT_QUESTIONS : [],
  };
}

function changedLines({ path, before, after }: Revision): ScaffoldResult["refreshed"][number] {
  const parts = diffLines(before ?? "", after);
  const lines = (kind: "added" | "removed"): string[] =>
    parts
      .filter((part) => part[kind])
      .flatMap(({ value }) => value.split(/\r?\n/))
      .filter((line) => line.trim() !== "" && !line.startsWith("<!--"));
  return { file: path, removed: lines("removed"), added: lines("added") };
}

function optionalAdvice({ scan }: Project, plans: readonly DocumentPlan[], options: ScaffoldOptions): Todo[] {
  const { tree } = scan.context;
  const readme = tree.text(tree.matching(/^readme\.md$/i)[0] ?? "");
  const sourceRoots = new Set(
    findModules(scan)
      .map(({ path }) => path.split("/")[0])
      .filter(Boolean),
  );
  const hasParts =
    scan.monorepo().is_monorepo || sourceRoots.size > 1 || /^#+ .*\b(?:architecture|system design)\b/im.test(readme);
  const hasTerms =
    options.with?.includes("glossary") || /^#+ .*\b(?:glossary|terminology|definitions|concepts)\b/im.test(readme);
  const advice: [Primitive, unknown, string | null, string][] = [
    [
      "architecture",
      hasParts,
      null,
      "The project has several parts. Offer the user an architecture primitive: --with architecture.",
    ],
    [
      "glossary",
      hasTerms,
      "Terms",
      "The project has terms of its own. Hand them back under Terms, which creates the glossary.",
    ],
  ];
  return advice
    .filter(([name, isCalledFor]) => isCalledFor && !plans.some(({ path }) => path === primitivePath(name)))
    .map(([name, , section, task]) => ({ file: primitivePath(name), section, task }));
}
