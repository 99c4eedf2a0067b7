import { groupBy } from "../../core/collections.ts";
import { type PackageRun, packageRunOf, programName, withoutCmd } from "../packages.ts";
import type { ProcessRow } from "./table.ts";

/** A running copy of a server: the process that matched, then all that it started. */
export type Instance = ProcessRow[];

const INTERPRETER = /^(?:node|bun|deno|python|ruby|perl|php|(?:ba|z|da)?sh|env)$/;

/** A list gives no sure way to tell a space within a word from one between words, so both sides are split at all. */
function wordsOf(commandLine: string): string[] {
  return commandLine.replaceAll('"', "").split(/\s+/).filter(Boolean);
}

/** `python3`, `python3.12` and macOS's `Python` are one program. */
function sameProgram(path: string): string {
  return programName(path).replace(/^(python|node)(?:js|[\d.]+)$/, "$1");
}

/** The words from each place where a program's name may end: after a path with spaces, or after an interpreter. */
function readingsOf(commandLine: string): string[][] {
  const words = withoutCmd(wordsOf(commandLine));
  const isPathStart = (word: string): boolean => /^(?:[/\\~-]|\.{1,2}\/|[A-Za-z]:[\\/])/.test(word);
  const readings: string[][] = [];
  let mayStartPath = true;
  for (let at = 0; at < Math.min(words.length, 8); at++) {
    const word = words[at] ?? "";
    const continuesPath =
      isPathStart(words[0] ?? "") && !isPathStart(word) && (/[/\\]/.test(word) || /[/\\]/.test(words[at + 1] ?? ""));
    if (!mayStartPath && !continuesPath) break;
    if (mayStartPath || /[/\\]/.test(word)) readings.push(words.slice(at));
    mayStartPath = INTERPRETER.test(sameProgram(word)) || (mayStartPath && at > 0 && word.startsWith("--"));
  }
  return readings;
}

function keyOf([program = "", ...args]: readonly string[]): string {
  const run: PackageRun | undefined = packageRunOf([program, ...args]);
  return (run ? [run.runner, run.name, ...run.args] : [sameProgram(program), ...args]).join("\0");
}

export class ProcessIndex {
  private readonly byCommand: Map<string, { row: ProcessRow }[]>;
  private readonly children: Map<number, ProcessRow[]>;

  constructor(rows: readonly ProcessRow[]) {
    this.byCommand = groupBy(
      rows.flatMap((row) => readingsOf(row.commandLine).map((words) => ({ row, key: keyOf(words) }))),
      ({ key }) => key,
    );
    this.children = groupBy(rows, ({ parent }) => parent);
  }

  /** By the program's name and the whole list of arguments. A tree counts once, however many of its members match. */
  instancesOf(command: readonly string[]): Instance[] {
    const [program = "", ...args] = withoutCmd(command);
    const key = keyOf([...wordsOf(program.replace(/^.*[/\\]/s, "")), ...wordsOf(args.join(" "))]);
    const trees = [...new Set(this.byCommand.get(key)?.map(({ row }) => row))].map((row) => this.treeOf(row));
    const descendants = new Set(trees.flatMap((tree) => tree.slice(1)));
    return trees.filter(([top]) => top && !descendants.has(top));
  }

  private treeOf(top: ProcessRow): Instance {
    const members = new Set([top]);
    for (const { pid } of members) for (const child of this.children.get(pid) ?? []) members.add(child);
    return [...members];
  }
}
