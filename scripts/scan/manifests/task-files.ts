// The targets of make, just and task. Their files are read, never run.

import { splitLines } from "../../core/lines.ts";
import { joinPath, parentOf } from "../../core/paths.ts";
import { asRecord, asStrings, dig } from "../../core/values.ts";
import type { ProjectTree } from "../project-tree.ts";

export interface Targets {
  names: string[];
  /** Names that cannot be listed: pattern rules, computed names, and all that an unread include may hold. */
  patterns: RegExp[];
}

export interface TaskRunner {
  files: string[];
  read(path: string, tree: ProjectTree): Targets;
}

const ANYTHING = /^/;

/** A name in which `wildcard` stands for any text. */
function patternOf(name: string, wildcard: RegExp): RegExp {
  const fixed = name.split(wildcard).map((part) => part.replace(/[^\w-]/g, "\\$&"));
  return new RegExp(`^${fixed.join(".*")}$`);
}

/** Reads the file and all that it includes, each once. */
function following(
  start: string,
  tree: ProjectTree,
  readLine: (line: string, found: Targets) => string[] | undefined,
): Targets {
  const found: Targets = { names: [], patterns: [] };
  const paths = new Set([start]);
  for (const path of paths) {
    if (!tree.has(path)) found.patterns.push(ANYTHING);
    for (const line of splitLines(tree.text(path).replace(/\\\r?\n/g, " "))) {
      for (const included of readLine(line, found) ?? []) paths.add(joinPath(parentOf(start), included));
    }
  }
  return found;
}

function makeLine(whole: string, found: Targets): string[] | undefined {
  if (whole.startsWith("\t")) return;
  let line = whole.replace(/#.*/, "");
  if (/\$\(eval\b|^\.DEFAULT\s*:/.test(line)) found.patterns.push(ANYTHING);
  // A function that stands alone on its line may expand to a rule.
  if (/^\$[({](?:if|foreach|call|or|and)\b.*:/.test(line)) found.patterns.push(ANYTHING);
  // Innermost first, until each reference is one wildcard.
  for (let before = ""; before !== line; ) {
    before = line;
    line = line.replace(/\$\([^()]*\)|\$\{[^{}]*\}/g, "%");
  }
  const included = /^\s*[-s]?include\s+(.+)/.exec(line)?.[1];
  // An optional .env holds variables, not rules.
  if (included)
    return included
      .trim()
      .split(/\s+/)
      .filter((name) => !/(?:^|\/)\.env\b/.test(name));
  for (const name of /^([^:=]+?)&?::?(?![:=])/.exec(line)?.[1]?.trim().split(/\s+/) ?? []) {
    if (name.includes("%")) found.patterns.push(patternOf(name, /%+/));
    else if (!name.startsWith(".")) found.names.push(name);
  }
}

function justLine(line: string, found: Targets): string[] | undefined {
  const imported = /^import\??\s+["'](.+)["']/.exec(line)?.[1];
  if (imported) return [imported];
  if (/^set\s+fallback/.test(line)) found.patterns.push(ANYTHING);
  const module = /^mod\??\s+([\w-]+)/.exec(line)?.[1];
  if (module) found.patterns.push(new RegExp(`^${module}(?:::|$)`));
  const recipe = /^@?([A-Za-z_][\w-]*)(?:"[^"]*"|'[^']*'|[^:"'#])*:(?!=)/.exec(line)?.[1];
  const name = /^alias\s+([\w-]+)/.exec(line)?.[1] ?? recipe;
  if (name) found.names.push(name);
}

function taskTargets(path: string, tree: ProjectTree): Targets {
  const data = tree.data(path);
  const withAliases = (table: unknown): string[] =>
    Object.entries(asRecord(table)).flatMap(([name, value]) => [name, ...asStrings(dig(value, "aliases"))]);
  const names = withAliases(data.tasks);
  const isOpen =
    tree.isBroken(path) || Object.values(asRecord(data.includes)).some((include) => dig(include, "flatten"));
  const included = withAliases(data.includes).flatMap((namespace) => [namespace, `${namespace}:*`]);
  const open = [...names.filter((name) => name.includes("*")), ...included].map((name) => patternOf(name, /\*/));
  return { names, patterns: isOpen ? [ANYTHING] : open };
}

export const TASK_RUNNERS: Record<string, TaskRunner> = {
  make: { files: ["GNUmakefile", "makefile", "Makefile"], read: (path, tree) => following(path, tree, makeLine) },
  just: {
    files: ["justfile", "Justfile", ".justfile", "JUSTFILE"],
    read: (path, tree) => following(path, tree, justLine),
  },
  task: {
    files: [
      "Taskfile.yml",
      "Taskfile.yaml",
      "taskfile.yml",
      "taskfile.yaml",
      "Taskfile.dist.yml",
      "Taskfile.dist.yaml",
    ],
    read: taskTargets,
  },
};

/** The runner's file in a folder. */
export function taskFileIn(runner: TaskRunner, folder: string, tree: ProjectTree): string | undefined {
  return runner.files.map((name) => joinPath(folder, name)).find((path) => tree.has(path));
}
