import { lazy } from "../core/collections.ts";
import { parseShell, type ShellCommand, type ShellScript, type Span, type Word } from "../core/formats/shell.ts";
import { CI_LIMITS } from "../core/limits/ci-audit.ts";
import type { Platform } from "./model.ts";
import { type Place, placeIn, type Text } from "./source.ts";

/** `unknown` is read as POSIX but never edited. `other` is a language with no commands, such as JavaScript. */
export type Shell = "posix" | "unknown" | "powershell" | "other";

/** Text that the platform replaces before the shell sees the script. */
export interface Placeholder extends Span {
  expression: string;
}

const BRACES = /\$\{\{(?:'[^']{0,2000}'|[^'}$]|\}(?!\})){0,20000}?\}\}/g;

/** Jenkins's reader rewrites each Groovy interpolation into the `${{ }}` form. */
const PLACEHOLDERS: Record<Platform, RegExp | undefined> = {
  "github-actions": BRACES,
  jenkins: /\$\{\{ (?:(?!\$\{\{ ).){0,2000}? \}\}/g,
  "azure-pipelines": new RegExp(`${BRACES.source}|\\$\\([A-Za-z_][\\w.-]*\\)`, "g"),
  circleci: /<<[#/^]? *[\w.-]+ *>>/g,
  "gitlab-ci": /\$\[\[[^\]\n]{0,200}\]\]/g,
  bitbucket: undefined,
};

export function placeholdersIn(text: string, platform: Platform): Placeholder[] {
  const pattern = PLACEHOLDERS[platform];
  if (!pattern || !/[$<]/.test(text)) return [];
  return [...text.matchAll(pattern)].map(({ 0: whole, index }) => ({
    start: index,
    end: index + whole.length,
    expression: whole.replace(/^(?:\$\{\{|\$\[\[|\$\(|<<)|(?:\}\}|\]\]|\)|>>)$/g, "").trim(),
  }));
}

/** A shell command, seen through `sudo`, `npx` and the like. */
export interface Command {
  /** In lower case, without its folder, `.exe` or version. */
  program: string;
  args: string[];
  /** The words of `args`. */
  words: Word[];
  shell: ShellCommand;
}

export class Script {
  readonly placeholders: Placeholder[];
  readonly parsed: () => ShellScript;
  readonly commands: () => Command[];

  constructor(
    readonly body: Text,
    platform: Platform,
    readonly shell: Shell = "posix",
  ) {
    const dialect = shell === "powershell" ? shell : "posix";
    this.placeholders = placeholdersIn(body.text, platform);
    // CircleCI has a here-document written as `\<<`, and takes the backslash away. A space keeps the offsets.
    const text = platform === "circleci" ? body.text.replaceAll("\\<<", " <<") : body.text;
    this.parsed = lazy(() =>
      parseShell(shell === "other" ? "" : text, { dialect, placeholder: PLACEHOLDERS[platform] }),
    );
    this.commands = lazy(() => this.parsed().commands.map(unwrap));
  }

  placeOf(span: Pick<Span, "start">): Place {
    return placeIn(this.body, span.start);
  }

  textOf({ start, end }: Span): string {
    return this.body.text.slice(start, end);
  }
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** From a `shell:` setting such as `bash -e {0}`. */
export function shellNamed(setting: string): Shell {
  const program = programName(setting.replace(/^\S*env /, "").split(" ")[0] ?? "");
  if (/^(?:ba|z|da)?sh$/.test(program)) return "posix";
  if (program === "pwsh" || program === "powershell") return "powershell";
  return /^(?:python[\d.]*|node|ruby|perl|rscript|julia|deno)$/.test(program) ? "other" : "unknown";
}

function programName(word: string): string {
  return word.toLowerCase().replace(/^.*[/\\]|\.(?:exe|cmd)$|@[^/]*$/g, "");
}

const WRAPPERS = new Set([
  "sudo",
  "env",
  "exec",
  "command",
  "nohup",
  "call",
  "npx",
  "uvx",
  "bunx",
  "retry",
  "corepack",
  "timeout",
  "xvfb-run",
]);
const TWO_WORD_WRAPPER = /^(?:(?:pnpm|yarn|npm|bundle) (?:exec|dlx)|(?:uv|poetry|pipx|pipenv) run|python[\d.]* -m)$/;
const WRAPPER_FLAGS_WITH_VALUE = new Set(["-u", "-g", "-p", "--package", "--user", "--from", "--with"]);

export function unwrap(shell: ShellCommand): Command {
  const textAt = (index: number): string => shell.words[index]?.text ?? "";
  let at = 0;
  for (;;) {
    const program = programName(textAt(at));
    if (WRAPPERS.has(program) && textAt(at + 1) !== "-v") at++;
    else if (TWO_WORD_WRAPPER.test(`${program} ${textAt(at + 1)}`)) at += 2;
    else {
      const words = shell.words.slice(at + 1);
      return { program, args: words.map((word) => word.text), words, shell };
    }
    while (/^-|^\w+=/.test(textAt(at))) at += WRAPPER_FLAGS_WITH_VALUE.has(textAt(at)) ? 2 : 1;
    // The time of `timeout 5m`, or the count of `retry 3`.
    if (/^\d+[smh]?$/.test(textAt(at))) at++;
  }
}

/** The commands that this one's output passes through, in order. */
export function downstreamOf({ shell }: Command): Command[] {
  const chain: Command[] = [];
  for (let next = shell.pipedTo; next && chain.length < CI_LIMITS.nesting; next = next.pipedTo)
    chain.push(unwrap(next));
  return chain;
}

/** The value of `--flag value` or `--flag=value`. */
export function flagValue({ args }: Command, ...flags: string[]): string | undefined {
  for (const [at, arg] of args.entries()) {
    if (flags.includes(arg)) return args[at + 1] ?? "";
    if (flags.some((flag) => arg.startsWith(`${flag}=`))) return arg.slice(arg.indexOf("=") + 1);
  }
  return undefined;
}

/** Where a command's standard output is sent, if not to the log. */
export function outputFile({ shell }: Command): string | undefined {
  const redirect = shell.redirects.find(
    ({ operator, descriptor }) => operator.includes(">") && (descriptor ?? 1) === 1,
  );
  const target = redirect?.target?.text;
  return target === undefined || /^(?:[12]|\/dev\/(?:stdout|stderr|tty))$/.test(target) ? undefined : target;
}
