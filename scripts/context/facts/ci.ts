// What the pipelines run, as far as it bears on how to check a change locally.

import { unique, uniqueBy } from "../../core/collections.ts";
import { argumentsOf, parseShell } from "../../core/formats/shell.ts";
import { asStrings, isRecord } from "../../core/values.ts";
import { CI_SYSTEMS } from "../../scan/project/facts.ts";
import type { ProjectTree } from "../../scan/project-tree.ts";
import type { ProjectCommand } from "./commands/index.ts";

const SCRIPT_KEYS = new Set(["run", "script", "command", "bash"]);
/** Words that only launch the real program. */
const LAUNCHERS = /^(?:(?:uv|poetry|pdm|pipenv) run(?: --?[\w-]+)*|npx|bunx|pnpm exec|bundle exec|python3? -m) /;
/** Flags that change only what is printed. */
const COSMETIC_FLAG = /^--?(?:v+|verbose|q|quiet|silent|color|no-color|reporter|output-format|junit\w*|log\w*|-?$)/;

export interface CiCommand {
  file: string;
  words: string[];
  /** As written, on one line. */
  text: string;
}

export function pipelineFiles(tree: ProjectTree): string[] {
  return Object.values(CI_SYSTEMS).flatMap((pattern) => tree.matching(pattern));
}

function scriptsIn(value: unknown, seen = new Set<unknown>()): string[] {
  if (seen.has(value) || !(Array.isArray(value) || isRecord(value))) return [];
  seen.add(value);
  // A step that runs elsewhere is about some other folder's commands.
  if (isRecord(value) && "working-directory" in value) return [];
  return Object.entries(value).flatMap(([key, inner]) => [
    ...(SCRIPT_KEYS.has(key) ? asStrings(inner) : []),
    ...scriptsIn(inner, seen),
  ]);
}

/** The plain commands of the YAML pipelines: none that depends on a variable or a `cd`. */
export function ciCommands(tree: ProjectTree): CiCommand[] {
  const commands = pipelineFiles(tree)
    .filter((file) => /\.ya?ml$/.test(file))
    .flatMap((file) =>
      scriptsIn(tree.data(file))
        .filter((script) => !/(?:^|[\s;&])cd /.test(script))
        .flatMap((script) =>
          parseShell(script).commands.flatMap((command) => {
            const [first, last] = [command.assignments[0]?.word ?? command.words[0], command.words.at(-1)];
            const text = first && last ? script.slice(first.start, last.end).replace(/\s*\\?\n\s*/g, " ") : "$";
            return text.includes("$") || text.length > 120 ? [] : [{ file, words: argumentsOf(command), text }];
          }),
        ),
    );
  return uniqueBy(commands, ({ text }) => text);
}

/** What is run, whichever way it is launched: `pytest`, `go test`, `script lint`. */
function programOf(words: readonly string[]): string {
  const line = words.join(" ").replace(LAUNCHERS, "");
  const [program = "", verb = "", name = ""] = line.split(" ").filter((word) => !word.startsWith("-"));
  if (/^(?:npm|pnpm|yarn|bun)$/.test(program)) return `script ${verb === "run" ? name : verb}`;
  return /^(?:go|cargo|ruff|dotnet|make|just|task|composer|.*(?:mvnw?|gradlew?))$/.test(program)
    ? `${program} ${verb}`
    : program;
}

/** For each check, a CI command that runs it with flags that the local one lacks. */
export function stricterInCi(tree: ProjectTree, local: readonly ProjectCommand[]): CiCommand[] {
  const inCi = ciCommands(tree);
  const checks = local.filter(({ purpose }) => purpose === "test" || purpose === "lint" || purpose === "typecheck");
  return unique(
    checks.flatMap(({ command }) => {
      const own = command.split(" ");
      const isExtra = (word: string): boolean =>
        word.startsWith("-") &&
        !own.includes(word) &&
        !COSMETIC_FLAG.test(word) &&
        !/^--(?:filter|workspace|prefix|dir|cwd)|^-[FC]$/.test(word);
      const same = inCi.filter(({ words }) => programOf(words) === programOf(own));
      return same.filter(({ words }) => words.some(isExtra)).slice(0, 1);
    }),
  );
}
