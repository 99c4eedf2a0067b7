// What the pipelines run, as far as it bears on how to check a change locally.

import { unique, uniqueBy } from "../../core/collections.ts";
import { argumentsOf, parseShell } from "../../core/formats/shell.ts";
import { asRecord, asStrings, dig, isRecord } from "../../core/values.ts";
import { CI_SYSTEMS } from "../../scan/project/facts.ts";
import type { ProjectTree } from "../../scan/project-tree.ts";
import type { ProjectCommand } from "./commands/index.ts";

const SCRIPT_KEYS = new Set(["run", "script", "command", "bash"]);
/** Words that only launch the real program. */
const LAUNCHERS = /^(?:(?:uv|poetry|pdm|pipenv) run(?: --?[\w-]+)*|npx|bunx|pnpm exec|bundle exec|python3? -m) /;
/** Flags that change only what is printed. */
const COSMETIC_FLAG = /^--?(?:v+|verbose|q|quiet|silent|color|no-color|reporter|output-format|junit\w*|log\w*|-?$)/;

const OTHER_INTERPRETER = /^(?:python|node|ruby|perl|Rscript|deno)/;
/** What steers a script or prepares its machine, and checks nothing. */
const PLUMBING = new Set(
  `exit return break continue true false : [ [[ test set unset export local read source . shift trap wait sleep echo
  printf cat ls pwd env which mkdir rm cp mv ln chmod touch tar zip unzip 7z curl wget grep sed awk tr cut head tail
  sort uniq wc tee xargs find jq dirname basename shasum sha256sum sudo apt apt-get brew choco gh`.split(/\s+/),
);
const isPlumbing = ([program = "", verb]: readonly string[]): boolean =>
  PLUMBING.has(program) || (program === "git" && verb !== "diff" && verb !== "submodule");
const FORMAT_CHECK =
  /(?:fmt|format|prettier|black|isort|spotless|cs-fixer|pint)\b.*(?:(?: --|[ :])check\b| --(?:verify-no-changes|dry-run|test|diff)\b)|\bgofmt (?:-s )?-[ld]\b|\bspotlessCheck\b/;

export interface CiCommand {
  file: string;
  words: string[];
  /** As written, on one line. */
  text: string;
}

export function pipelineFiles(tree: ProjectTree): string[] {
  return Object.values(CI_SYSTEMS).flatMap((pattern) => tree.matching(pattern));
}

/** Puts in the values that the workflow itself gives under `env`. Any other expression stays. */
function withValues(script: string, env: Record<string, unknown>): string {
  return script.replace(
    /( ?)\$\{\{\s*env\.(\w+)\s*\}\}(?=(\S?))/g,
    (expression, space: string, name: string, next: string) => {
      const value = Object.hasOwn(env, name) ? String(env[name] ?? "") : "$";
      if (!/^[\w ./=:,+-]*$/.test(value) || /key|token|secret|pass/i.test(name)) return expression;
      return value || next ? space + value : "";
    },
  );
}

function scriptsIn(value: unknown, outerEnv: Record<string, unknown> = {}, seen = new Set<unknown>()): string[] {
  if (seen.has(value) || !(Array.isArray(value) || isRecord(value))) return [];
  seen.add(value);
  const own = asRecord(value);
  // A step or job that runs elsewhere is about some other folder's commands.
  const folder = own["working-directory"] ?? dig(own, "defaults", "run", "working-directory") ?? ".";
  if (!/^\.\/?$/.test(String(folder)) || OTHER_INTERPRETER.test(String(own.shell))) return [];
  const env = { ...outerEnv, ...asRecord(own.env) };
  return (
    Object.entries(value)
      // An action's inputs are in whatever language the action reads.
      .filter(([key]) => key !== "with")
      .flatMap(([key, inner]) => [
        ...(SCRIPT_KEYS.has(key) ? asStrings(inner).map((script) => withValues(script, env)) : []),
        ...scriptsIn(inner, env, seen),
      ])
  );
}

/** The plain commands of the YAML pipelines: none that depends on an unknown value or a `cd`. */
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
            const words = argumentsOf(command);
            const isWork = /^[\w.][\w./+-]*$/.test(words[0] ?? "") && !isPlumbing(words);
            return isWork && !text.includes("$") && text.length <= 120 ? [{ file, words, text }] : [];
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

/** For each check, a CI command that runs it with flags that the local one lacks. Then its checks of formatting. */
export function stricterInCi(tree: ProjectTree, local: readonly ProjectCommand[]): CiCommand[] {
  const inCi = ciCommands(tree);
  const checks = local.filter(({ purpose }) => purpose === "test" || purpose === "lint" || purpose === "typecheck");
  const formatChecks = inCi.filter(
    ({ text }) => FORMAT_CHECK.test(text) && !checks.some(({ command }) => command === text),
  );
  const stricter = checks.flatMap(({ command }) => {
    const own = command.split(" ");
    const isExtra = (word: string): boolean =>
      word.startsWith("-") &&
      !own.includes(word) &&
      !COSMETIC_FLAG.test(word) &&
      !/^--(?:filter|workspace|prefix|dir|cwd)|^-[FC]$/.test(word);
    const same = inCi.filter(({ words }) => programOf(words) === programOf(own));
    return same.filter(({ words }) => words.some(isExtra)).slice(0, 1);
  });
  return unique([...stricter, ...uniqueBy(formatChecks, ({ words }) => programOf(words)).slice(0, 2)]);
}
