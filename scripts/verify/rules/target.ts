import { foldersUpFrom, joinPath, parentOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { TASK_RUNNERS, type TaskRunner, taskFileIn } from "../../scan/manifests/task-files.ts";
import { type Command, commandsOf, type Word } from "../document/commands.ts";
import { isPlaceholder } from "../document/cues.ts";
import type { Document } from "../document/document.ts";
import type { Repository } from "../repository/repository.ts";
import { suggestName } from "../suggest.ts";
import { isExcusedCommand, namesFolder, startFolders, writtenUpTo } from "../tasks/command-claims.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

export const targetRule: Rule = {
  id: "target",
  check: (document, repository) =>
    commandsOf(document, repository).flatMap((command) => {
      const program = command.words[0]?.text ?? "";
      const runner = Object.hasOwn(TASK_RUNNERS, program) ? TASK_RUNNERS[program] : undefined;
      return runner ? checkTargets(program, runner, command, document, repository) : [];
    }),
};

function readArguments(program: string, args: Word[]): { targets: Word[]; folder?: string; file?: string } {
  const result: ReturnType<typeof readArguments> = { targets: [] };
  for (let word = args.shift(); word; word = args.shift()) {
    const [flag = "", inline] = word.text.split(/=(.*)/);
    const value = (): string | undefined => inline ?? args.shift()?.text;
    if (/^(?:-C|--directory|--dir)$/.test(flag) || (flag === "-d" && program !== "make")) result.folder = value();
    else if (/^-C./.test(flag)) result.folder = flag.slice(2);
    else if (/^--(?:file|makefile|justfile|taskfile)$/.test(flag) || flag === (program === "task" ? "-t" : "-f"))
      result.file = value();
    else if (program === "make" && /^-[IoW]$/.test(flag)) value();
    else if (flag === "--set") args.splice(0, 2);
    else if (!flag.startsWith("-") && inline === undefined && !/^\d+$/.test(flag)) result.targets.push(word);
  }
  // What follows a recipe is its arguments.
  return program === "just" ? { ...result, targets: result.targets.slice(0, 1) } : result;
}

function checkTargets(
  program: string,
  runner: TaskRunner,
  command: Command,
  document: Document,
  repository: Repository,
): Verdict[] {
  const { tree, files } = repository;
  const { targets, folder, file } = readArguments(program, command.words.slice(1));
  const starts = startFolders(command, document).map((start) => joinPath(start, folder ?? ""));
  // just and task look upwards for their file; make does not.
  const folders = program === "make" || folder ? starts : starts.flatMap(foldersUpFrom);
  const paths = folders
    .flatMap((home) => (file ? joinPath(home, file) : taskFileIn(runner, home, tree)) ?? [])
    .filter((path) => tree.has(path));
  const known = paths.map((path) => runner.read(path, tree));
  const isStated =
    folder !== undefined ||
    file !== undefined ||
    (command.place !== null && command.place !== "lost" && command.place.isCertain);
  // A line of notes in an unmarked fence: "make sure it passes".
  const isEnglish =
    /^(?:sure|a|an|the|it|your|use|changes?)$/.test(targets[0]?.text ?? "") ||
    command.words.some(({ text }) => /^(?:the|your|to|and)$/.test(text));

  return targets.map((word): Verdict => {
    const { text: name, offset } = word;
    if (known.some(({ names }) => names.includes(name))) return ok(offset);
    const mayMatch = known.some(({ patterns }) => patterns.some((pattern) => pattern.test(name)));
    const isNoName =
      isEnglish || !/^[\w][\w:.-]*$/.test(name) || isPlaceholder(name) || /^(?:target|recipe)$/.test(name);
    if (paths.length === 0 || mayMatch || isNoName || isExcusedCommand(command)) return unknown(offset);
    // make has built-in rules for `a.o`, and for `a` from `a.c`.
    if (program === "make" && (name.includes(".") || folders.some((home) => files.exists(joinPath(home, `${name}.c`)))))
      return unknown(offset);

    const other = isStated
      ? undefined
      : tree.named(...runner.files).find((path) => runner.read(path, tree).names.includes(name));
    if (other && namesFolder(command.context, parentOf(other))) return ok(offset);
    const lack = `${code(paths[0] ?? "")} has no ${{ make: "target", just: "recipe" }[program] ?? "task"} ${code(name)}`;
    const stale = { status: "stale", offset, evidence: writtenUpTo(command, word, document) } as const;
    if (other)
      return {
        ...stale,
        severity: "low",
        message: `${lack}; ${code(other)} has.`,
        suggestion: null,
        fix: "Say which folder to run it in.",
      };
    return {
      ...stale,
      severity: "high",
      message: `${lack}.`,
      suggestion: suggestName(
        name,
        known.flatMap(({ names }) => names),
      ),
    };
  });
}
