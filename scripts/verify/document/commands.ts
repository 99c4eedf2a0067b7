// The commands in a document's shell fences and code spans, each with the folder that it runs in.

import { parseShell } from "../../core/formats/shell.ts";
import { joinPath } from "../../core/paths.ts";
import type { Repository } from "../repository/repository.ts";
import { isPlaceholder } from "./cues.ts";
import type { Context, Document, Fence } from "./document.ts";
import { isDrawnTree } from "./tree.ts";

const SHELLS = new Set(["sh", "bash", "shell", "zsh", "console", "shell-session", ""]);
const WRAPPERS = new Set(["sudo", "env", "cross-env", "corepack", "command", "exec"]);
/** Outside a fence marked as shell, only these show that a line is a command. */
const KNOWN_PROGRAM =
  /^(?:cd|npm|npx|pnpm|yarn|bun|bunx|deno|node|tsx|ts-node|make|just|task|python[\d.]*|pytest|uv|uvx|poetry|pdm|pipenv|pip3?|ruff|mypy|go|cargo|bundle|ruby|rspec|php|composer|dotnet|mvn|gradle|bash|sh|source|cat|vitest|jest|eslint|prettier|tsc|git|docker|mkdir|touch|cp|\.{0,2}[\w.-]*\/[\w./-]+)$/;

export interface Word {
  text: string;
  offset: number;
}

export interface Command {
  /** The program and its arguments, without assignments, redirects and what follows `--`. */
  words: Word[];
  /** Where an earlier `cd` has led: null without one, and "lost" if to somewhere unknown. */
  place: { folder: string; isCertain: boolean } | "lost" | null;
  /** What earlier commands of the same fence create. */
  created: string[];
  isInFence: boolean;
  /** The whole fence or span. */
  script: string;
  context: Context;
}

const known = new WeakMap<Document, Command[]>();

export function commandsOf(document: Document, repository: Repository): Command[] {
  const fences = document.fences.filter((fence) => SHELLS.has(fence.language) && !isDrawnTree(fence));
  const spans = document.spans
    .filter(({ text }) => /\s/.test(text) || text === "yarn")
    .map(({ text, offset, context }): Fence => ({ language: "span", lines: [{ text, offset }], context }));
  const commands =
    known.get(document) ?? [...fences, ...spans].flatMap((fence) => readScript(fence, document, repository));
  known.set(document, commands);
  return commands;
}

/** The fence as a script, with offsets unchanged: prompts and output are blanked, and `<name>` is no redirect. */
function scriptLines({ lines, language }: Fence): Fence["lines"] {
  const prompt = /^\s*[$%❯] /;
  const hasPrompts = lines.some(({ text }) => prompt.test(text));
  return lines.map(({ text: written, offset }, at) => {
    // Pasted from a web page, a command often has no-break spaces.
    const text = written.replaceAll("\u00a0", " ");
    const isOutput = hasPrompts && !prompt.test(text) && !/^\s*#/.test(text) && !lines[at - 1]?.text.endsWith("\\");
    const blanked = isOutput
      ? ""
      : text.replace(language === "" ? prompt : /^\s*[$%❯>] /, (mark) => " ".repeat(mark.length));
    return {
      text: blanked.replace(/<([\w][^<>]{0,60})>/g, (_, name: string) => `‹${name.replace(/[\s|]/g, "_")}›`),
      offset,
    };
  });
}

function readScript(fence: Fence, document: Document, repository: Repository): Command[] {
  const lines = scriptLines(fence);
  const script = lines.map(({ text }) => text).join("\n");
  const isLabelled = fence.language !== "" && fence.language !== "span";
  // In a fence of loose notes, one apostrophe would open a quote over all the rest.
  const chunks = isLabelled && parseShell(script).isComplete ? [lines] : joinContinuations(lines);
  const commands: Command[] = [];
  const created: string[] = [];
  let place: Command["place"] = null;
  /** Set by a `cd a && b` line. Readers take the next line as starting afresh just as often as not. */
  let chainedLine: number | null = null;
  let remarkAtCd = "";

  for (const chunk of chunks) {
    const text = chunk.map((line) => line.text).join("\n");
    const locate = (at: number): { offset: number; line: number } => {
      const row = text.slice(0, at).split("\n").length - 1;
      const column = at - (text.lastIndexOf("\n", at - 1) + 1);
      const line = chunk[row];
      return { offset: (line?.offset ?? 0) + (at === 0 ? 0 : column), line: line ? lines.indexOf(line) : 0 };
    };
    for (const parsed of parseShell(text).commands) {
      let words = parsed.words.map((word) => ({
        text: word.text,
        offset: locate(word.start + Math.max(text.slice(word.start, word.end).indexOf(word.text), 0)).offset,
      }));
      while (WRAPPERS.has(words[0]?.text ?? "") || /^\w+=/.test(words[0]?.text ?? "")) words.shift();
      const dashes = words.findIndex((word) => word.text === "--");
      if (dashes >= 0) words = words.slice(0, dashes);
      words = withoutDescription(words, document.text);
      const [program, ...args] = words.map((word) => word.text);
      if (program === undefined) continue;
      if (!isLabelled && !KNOWN_PROGRAM.test(program)) words = fence.language === "span" ? [] : words.slice(0, 1);

      const { line } = locate(parsed.start);
      const remark = remarksAt(lines, line);
      // A remark about the root that stands above the `cd` says where that starts.
      const isAtRoot = /\broot\b/i.test(remark) && remark !== remarkAtCd;
      const isFresh = (chainedLine !== null && line > chainedLine) || isAtRoot;
      if (isFresh && place && place !== "lost") place = { folder: place.folder, isCertain: false };
      const context =
        fence.language === "span" ? fence.context : { ...fence.context, before: remark, sentence: remark };
      if (words.length > 0)
        commands.push({ words, place, created: [...created], isInFence: fence.language !== "span", script, context });

      created.push(
        ...parsed.redirects.flatMap(({ operator, target }) => (operator.includes(">") && target ? [target.text] : [])),
      );
      created.push(...createdBy(program, args));
      if (program === "cd" || program === "pushd") {
        place = afterCd(args[0], place, document, repository);
        remarkAtCd = remark;
        chainedLine = parsed.operator === "\n" || parsed.operator === "" ? null : line;
      } else if (program === "popd") place = null;
    }
  }
  return commands;
}

function joinContinuations(lines: Fence["lines"]): Fence["lines"][] {
  const chunks: Fence["lines"][] = [];
  for (const [at, line] of lines.entries()) {
    if (lines[at - 1]?.text.endsWith("\\")) chunks.at(-1)?.push(line);
    else chunks.push([line]);
  }
  return chunks;
}

/** Lists of commands often describe each one without a `#`: after a dash, an arrow or a wide gap. */
function withoutDescription(words: Word[], text: string): Word[] {
  const end = words.findIndex(
    (word, at) =>
      at > 0 &&
      (/^(?:[-–—→←]|\/\/)$/.test(word.text) ||
        (/^\p{L}+$/u.test(word.text) && /\S(?: {2,}|\t+)$/.test(text.slice(words[at - 1]?.offset, word.offset)))),
  );
  return end < 0 ? words : words.slice(0, end);
}

/** The remark at the head of the line's group, and that at the end of the line. */
function remarksAt(lines: Fence["lines"], line: number): string {
  const head = lines.slice(0, line).findLast(({ text }) => /^\s*(?:#|$)/.test(text));
  return [/^\s*#(.*)/.exec(head?.text ?? "")?.[1], /\s#(.*)/.exec(lines[line]?.text ?? "")?.[1]].join(" ").trim();
}

/** The arguments that a command brings into being. */
export function createdBy(program: string, args: readonly string[]): string[] {
  const operands = args.filter((arg) => !arg.startsWith("-"));
  if (/^(?:mkdir|touch|tee)$/.test(program)) return operands;
  if (/^(?:cp|mv|ln|rsync)$/.test(program)) return operands.slice(-1);
  const isOutputFlag = (flag = ""): boolean => /^(?:-[oO]|--?(?:out|dest|save|report|cover|log)[\w-]*)$/.test(flag);
  return args.filter((_, at) => isOutputFlag(args[at - 1]));
}

function afterCd(
  target: string | undefined,
  place: Command["place"],
  document: Document,
  repository: Repository,
): Command["place"] {
  if (target === "-") return null;
  if (target === undefined || /^[/~]/.test(target)) return "lost";
  // Documents often give each `cd` from the top, so that is tried after the current folder.
  const starts = [
    ...(place && place !== "lost" ? [place.folder] : []),
    ...(place === "lost" && target.startsWith(".") ? [] : document.bases),
  ];
  const folder = starts.map((start) => joinPath(start, target)).find((path) => repository.files.isFolder(path));
  if (folder !== undefined) return { folder, isCertain: true };
  const [only, other] = isPlaceholder(target) ? [] : repository.files.endingWith(joinPath(target));
  return only !== undefined && other === undefined ? { folder: only, isCertain: false } : "lost";
}
