import { argumentsOf, parseShell, type ShellCommand } from "../../core/formats/shell.ts";

// A shell can write anywhere, so a worker gets only commands that are known to read.

const READERS = new Set(
  "basename cat cd cmp cut diff dirname du echo grep head jq ls nl pwd realpath stat tail test tr true wc".split(" "),
);

/** Programs that read, unless given one of these arguments. */
const READERS_UNLESS = new Map([
  ["find", /^-(?:exec|ok|delete|fprint|fls)/],
  ["rg", /^--(?:pre|hostname-bin)/],
  ["sort", /^(?:-[a-zA-Z]*[oT]|--[oct])/],
  ["git", /^(?:--(?:ou|op|ext)|-[a-zA-Z]*O)/],
  ["bearings", /^(?:add$|--(?:fix|out|save|merge|apply))/],
]);

const SUBCOMMANDS = new Map([
  [
    "git",
    /^(?:--no-pager )?(?:log|show|diff|status|blame|grep|shortlog|ls-files|ls-tree|rev-parse|rev-list|describe)(?: |$)/,
  ],
  ["bearings", /^(?:wiki (?:query|triage|log|resume|graph|check)|verify)(?: |$)/],
]);

function onlyReads(command: ShellCommand): boolean {
  const [program = "", ...args] = argumentsOf(command);
  const writesFile = command.redirects.some(
    ({ operator, target }) =>
      operator.includes(">") && target?.text !== "/dev/null" && !(operator === ">&" && /^\d$/.test(target?.text ?? "")),
  );
  if (writesFile || command.assignments.length > 0) return false;
  if (READERS.has(program)) return true;
  if (program === "sed")
    return args[0] === "-n" && /^\d+(?:,\d+)?p$/.test(args[1] ?? "") && args.slice(2).every((word) => word[0] !== "-");
  const forbidden = READERS_UNLESS.get(program);
  // What a variable or a brace list expands to cannot be known here.
  const isLiteral = command.words.every(
    ({ expansions, isQuoted, text }) => expansions.length === 0 && (isQuoted || !/\{.*,.*\}/.test(text)),
  );
  if (!forbidden || !isLiteral || args.some((word) => forbidden.test(word))) return false;
  return SUBCOMMANDS.get(program)?.test(args.join(" ")) ?? true;
}

/** The first part of a command line that might write, or null if all of it only reads. */
export function firstWriter(line: string): string | null {
  const { commands, isComplete, hereDocuments } = parseShell(line);
  if (!isComplete || hereDocuments.length > 0) return line;
  const writer = commands.find((command) => !onlyReads(command));
  return writer ? line.slice(writer.start, writer.end) || line : null;
}
