// The computed parts of a genome, at a chosen level of detail.

import { tally, unique } from "../../core/collections.ts";
import { git } from "../../core/git.ts";
import { GENOME_FILE } from "../../core/own-documents.ts";
import { nameOf, parentOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { listed, oneLine, plural, truncate } from "../../core/wording.ts";
import { type Folder, folderTree } from "../../scan/folders.ts";
import { languageById } from "../../scan/languages/catalog.ts";
import { findModules, type Module } from "../../scan/modules.ts";
import { trueLines } from "../documents/true-facts.ts";
import { commandsOf } from "../facts/commands/index.ts";
import { type Commit, recentCommits } from "../facts/history.ts";
import { moduleDiagram } from "../facts/inventory.ts";
import { routeFiles } from "../facts/routes.ts";
import { type Skill, skillsOf } from "../facts/skills.ts";
import { sharedNames } from "../facts/structure.ts";
import type { Project } from "../project.ts";
import { ARCHIVE_FOLDER, SCORE, type ScoredDocument, scoreDocuments } from "./documents.ts";
import type { Stored } from "./stored.ts";

const TREE_LINES = 45;

/** A hint that starts so is ours, and is made anew on each run. Any other was added, and stays. */
const OWN_HINT = /^(?:Entry points?|Run the tests|Run the linter|HTTP routes|Database schema|Project skills): `/;

export interface Detail {
  treeDepth: number;
  pending: number;
  symbols: number;
  hasSkillDescriptions: boolean;
  skills: number;
  modules: number;
}

export interface Measured {
  project: Project;
  modules: Module[];
  skills: Skill[];
  documents: ScoredDocument[];
  commits: Commit[];
  hints: string[];
}

export async function measure(project: Project, stored: Stored): Promise<Measured> {
  const commits = recentCommits(project, 5);
  const modules = findModules(project.scan).sort((a, b) => b.tokens - a.tokens);
  const documents = await scoreDocuments(project, commits[0]?.date, stored.tone);
  const skills = skillsOf(project.scan.context.tree);
  const own = (
    await trueLines(ownHints(project, skills).join("\n\n"), GENOME_FILE.replace(".yaml", ".md"), project.repository)
  )
    .split("\n")
    .filter(Boolean);
  return {
    project,
    modules,
    skills,
    documents,
    commits,
    hints: unique([...own, ...stored.hints.filter((hint) => !OWN_HINT.test(hint))]),
  };
}

function ownHints({ scan }: Project, skills: readonly Skill[]): string[] {
  const commands = commandsOf(scan);
  const homes = (paths: string[]): string[] =>
    tally(paths.map((path) => (parentOf(path) ? `${parentOf(path)}/` : path))).map(([home]) => home);
  const hints: [string, string[]][] = [
    ["Entry points", scan.project().entry_points.map(({ path }) => path)],
    [
      "Run the tests",
      commands
        .filter(({ purpose }) => purpose === "test")
        .map(({ command }) => command)
        .slice(0, 1),
    ],
    [
      "Run the linter",
      commands
        .filter(({ purpose }) => purpose === "lint")
        .map(({ command }) => command)
        .slice(0, 1),
    ],
    ["HTTP routes", homes(routeFiles(scan).map(({ path }) => path))],
    [
      "Database schema",
      unique(
        scan.files.flatMap(({ path, role }) =>
          role === "fixture" ? [] : (/^.*(?:schema\.(?:prisma|rb|sql)$|migrations\/)/.exec(path) ?? []),
        ),
      ),
    ],
    ["Project skills", unique(skills.map(({ path }) => `${parentOf(parentOf(path))}/`))],
  ];
  return hints
    .filter(([, places]) => places.length > 0)
    .map(
      ([label, places]) =>
        `${label}: ${listed(
          places
            .filter((place) => place.length < 120)
            .slice(0, 3)
            .map(code),
        )}`,
    )
    .filter((hint) => OWN_HINT.test(hint));
}

/** The largest folders down to `depth`, drawn. */
function drawTree(root: Folder, depth: number): { tree: string; hidden: number } {
  const isDrawable = ({ name }: Folder): boolean => /^[^\s#]{1,60}$/.test(name);
  const below = (folder: Folder, levels: number): Folder[] =>
    levels === 0 ? [] : folder.folders.filter(isDrawable).flatMap((child) => [child, ...below(child, levels - 1)]);
  const weight = (folder: Folder): number =>
    (parentOf(folder.path) === "" ? 1e9 : 0) + folder.files.filter(({ role }) => role === "source").length;
  const kept = new Set(
    below(root, depth)
      .filter((folder) => weight(folder) > 0)
      .sort((a, b) => weight(b) - weight(a))
      .slice(0, TREE_LINES),
  );
  const draw = (folder: Folder, indent: string): string[] =>
    folder.folders
      .filter((child) => kept.has(child))
      .flatMap((child, at, shown) => {
        const isLast = at === shown.length - 1;
        return [
          `${indent}${isLast ? "└" : "├"}── ${child.name}/  # ${plural(child.files.length, "file")}`,
          ...draw(child, indent + (isLast ? "    " : "│   ")),
        ];
      });
  return { tree: `${["./", ...draw(root, "")].join("\n")}\n`, hidden: below(root, 3).length - kept.size };
}

function moduleEntries({ project, modules }: Measured, detail: Detail): object {
  const shown = modules.slice(0, detail.modules);
  const names = sharedNames(project.scan);
  const keyOf = ({ path }: Module): string => {
    const isUnique = shown.filter((other) => nameOf(other.path) === nameOf(path)).length === 1;
    return (isUnique ? nameOf(path) : path) || "root";
  };
  const entries = shown.map((module) => {
    const own = new Set(module.files.map(({ path }) => path));
    const symbols = unique(names.filter(({ file }) => own.has(file)).map(({ name }) => name)).slice(0, detail.symbols);
    return [
      keyOf(module),
      {
        path: module.path || ".",
        files: module.files.length,
        ...(symbols.length > 0 ? { key_symbols: symbols.join(", ") } : {}),
      },
    ];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : { root: { path: ".", files: project.scan.files.length } };
}

export function pendingDocuments({ documents }: Measured, stored: Stored): ScoredDocument[] {
  const settled = new Set([...stored.authoritative, ...stored.dismissed]);
  return documents.filter(({ isSkipped, score, path }) => !isSkipped && score >= SCORE.pending && !settled.has(path));
}

export function defaultBranches(root: string): Record<string, string> {
  const refs =
    git(root, ["for-each-ref", "--format=%(refname:short)", "refs/heads", "refs/remotes/origin"])?.split("\n") ?? [];
  const roles = { main: "Default", master: "Default", trunk: "Default", develop: "Development", dev: "Development" };
  return Object.fromEntries(
    Object.entries(roles).filter(([name]) => refs.includes(name) || refs.includes(`origin/${name}`)),
  );
}

/** Each computed value with its place. The rest of the file is the user's or the model's. */
export function computedValues(measured: Measured, stored: Stored, detail: Detail): [string[], unknown][] {
  const { project, modules, skills, documents, commits, hints } = measured;
  const { scan, repository } = project;
  const { name, languages, frameworks } = scan.project();
  const { tree, hidden } = drawTree(folderTree(scan.files), detail.treeDepth);
  const pending = pendingDocuments(measured, stored);
  const archived = documents.flatMap(({ path }) => ARCHIVE_FOLDER.exec(path) ?? []);
  const plans = documents
    .filter(({ path, isSkipped }) => !isSkipped && /(?:^|[^a-z])plan(?:s|ning)?[^a-z]/i.test(path))
    .slice(0, Math.min(detail.pending, 5));
  const leftOut = {
    folders: hidden,
    pending_documents: pending.length - Math.min(pending.length, detail.pending),
    skills: skills.length - Math.min(skills.length, detail.skills),
    modules: modules.length - Math.min(modules.length, detail.modules),
  };
  const review = pending.slice(0, detail.pending).map(({ path, score, category }) => {
    const reasoning = stored.reasoning.get(path);
    return {
      path,
      importance_score: score,
      suggested_category: category,
      ...(reasoning ? { ai_reasoning: reasoning } : {}),
    };
  });
  const skillEntries = skills.slice(0, detail.skills).map((skill) => [
    skill.name,
    {
      ...(detail.hasSkillDescriptions && skill.description ? { description: maskSecrets(skill.description) } : {}),
      trigger: `/${skill.name}`,
    },
  ]);
  const stack = languages
    .filter(({ share }) => share >= 0.05)
    .flatMap(({ language }) => languageById(language)?.title ?? []);
  return [
    [["project_name"], truncate(name, 214)],
    [
      ["purpose", "tech_stack"],
      [...stack, ...frameworks.slice(0, 10)],
    ],
    [["file_structure", "tree"], tree],
    [["file_structure", "total_files"], scan.files.length],
    [
      ["architecture", "diagram"],
      `${moduleDiagram(modules.slice(0, Math.min(detail.modules, 10)), { edges: 14, byLayer: false })}\n`,
    ],
    [["semantic_map", "modules"], moduleEntries(measured, detail)],
    [["navigation_hints"], hints],
    [["skills_map"], Object.fromEntries(skillEntries)],
    [
      ["documentation_map", "discovered", "recent_plans"],
      plans.map(({ path, score }) => ({ path, importance_score: score, category: "implementation_plan" })),
    ],
    [
      ["documentation_map", "discovered", "archived"],
      { directory: tally(archived)[0]?.[0] ?? "", count: archived.length },
    ],
    [["documentation_map", "pending_review"], review],
    [["documentation_map", "_meta", "total_docs_scanned"], documents.length],
    [["documentation_map", "_meta", "auto_skipped"], documents.filter(({ isSkipped }) => isSkipped).length],
    [
      ["documentation_map", "_meta", "working_notes"],
      documents.filter(({ isSkipped, score }) => !isSkipped && score < SCORE.pending).length,
    ],
    [
      ["documentation_map", "_meta", "missing_authoritative"],
      stored.authoritative.filter((path) => !repository.files.exists(path)),
    ],
    [
      ["documentation_map", "_meta", "left_out"],
      Object.fromEntries(Object.entries(leftOut).filter(([, count]) => count > 0)),
    ],
    [
      ["recent_changes"],
      commits.map(({ date, subject }) => `${date.slice(0, 10)} ${truncate(maskSecrets(oneLine(subject)), 100)}`),
    ],
  ];
}
