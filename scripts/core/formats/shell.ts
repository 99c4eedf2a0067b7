import { SHELL_LIMITS } from "../limits/shell.ts";
import { type QuotedSpan, type ShellOptions, type Span, type Word, WordReader } from "./shell-words.ts";

export type { Expansion, QuotedSpan, ShellOptions, Span, Word } from "./shell-words.ts";

export interface Redirect extends Span {
  /** `>`, `>>`, `<`, `<<`, `<<-`, `<<<`, `>&`, `&>` and so on. */
  operator: string;
  /** The number before the operator, as in `2>`. */
  descriptor: number | null;
  target: Word | null;
  hereDocument?: HereDocument;
}

/** The body, without the line that ends it. */
export interface HereDocument extends Span {
  /** A quoted delimiter stops the shell from expanding the body. */
  isQuoted: boolean;
}

/** A `NAME=value` before a command, or on its own. */
export interface Assignment {
  name: string;
  value: string;
  word: Word;
}

/** One simple command. Keywords such as `if`, `do` and `{` are not among its words. */
export interface ShellCommand extends Span {
  assignments: Assignment[];
  /** The program and its arguments. Empty for a lone assignment. */
  words: Word[];
  /** Its own, then those of the groups and loops around it. */
  redirects: Redirect[];
  /** What follows it: `|`, `&&`, `||`, `;`, `&`, `\n`, or nothing. */
  operator: string;
  /** The command that reads its output, or that of a group around it. */
  pipedTo: ShellCommand | null;
  /** Set inside `$(…)`, backticks or `<(…)`. `outer` holds the substitution, and may have no words. */
  within: { kind: "command" | "process"; outer: ShellCommand } | null;
}

/** Offsets count from the start of the text that was read. */
export interface ShellScript {
  /** In source order, with those inside substitutions. */
  commands: ShellCommand[];
  comments: Span[];
  quotes: QuotedSpan[];
  hereDocuments: HereDocument[];
  /** False if a quote, bracket or here-document is never closed, or nesting passes the limit. */
  isComplete: boolean;
}

/** Splits a script into commands. It never throws and expands nothing. */
export function parseShell(text: string, options: ShellOptions = {}): ShellScript {
  return new CommandReader(text, options).read();
}

/** The words of a command, as the program would get them if nothing were expanded. */
export function argumentsOf(command: ShellCommand): string[] {
  return command.words.map((word) => word.text);
}

const OPERATOR = /;;&?|;&|&&|\|\||\|&|[;|&\n]/y;
const REDIRECT = /(\d{1,2})?(<<<|<<-|<<|&>>|&>|>>|>&|<&|>\||<>|[<>](?!\())/y;
const ASSIGNED_NAME = /([A-Za-z_]\w*)(?:\[[^\]\n]{0,80}\])?\+?=/y;
const GROUP_OPENERS = new Set(["{", "if", "while", "until", "for", "select", "case"]);
const GROUP_CLOSERS = new Set(["}", "fi", "done", "esac"]);
const OTHER_KEYWORDS = new Set(["then", "else", "elif", "do", "!", "time", "function"]);

/** The state of one list of commands: the script, or a substitution. */
interface List {
  closer: string;
  within: ShellCommand["within"];
  commands: ShellCommand[];
  /** Each open group, and where in `commands` it starts. */
  groups: { keyword: string; from: number }[];
  /** Commands whose output goes to the next one. */
  piping: ShellCommand[];
}

class CommandReader extends WordReader {
  private readonly commands: ShellCommand[] = [];
  private readonly comments: Span[] = [];
  private readonly hereDocuments: HereDocument[] = [];
  private awaitedBodies: Redirect[] = [];
  private current: ShellCommand | null = null;

  read(): ShellScript {
    this.readList("", null);
    const { comments, quotes, hereDocuments } = this;
    const isComplete = this.isComplete && this.awaitedBodies.length === 0;
    return { commands: this.commands.sort((a, b) => a.start - b.start), comments, quotes, hereDocuments, isComplete };
  }

  protected readSubstitution(kind: "command" | "process", closer: string): void {
    const outer = this.current;
    this.readList(closer, outer && { kind, outer });
    this.stepOverCloser();
    this.current = outer;
  }

  private readList(closer: string, within: List["within"]): void {
    const list: List = { closer, within, commands: [], groups: [], piping: [] };
    while (this.skipBlanks()) {
      const character = this.source[this.at];
      if (character === ")" && list.groups.at(-1)?.keyword === "(") this.readCommand(list);
      else if (character === closer) return;
      else if (character === ")") this.at++;
      else if (this.match(/&>/y) || !this.readOperator(list)) this.readCommand(list);
    }
  }

  /** Also steps over a comment. False at the end of the text. */
  private skipBlanks(): boolean {
    do this.at += this.match(/[ \t\r]+/y)?.[0].length ?? 0;
    while (this.skipContinuation());
    const comment = this.source[this.at] === "#" ? this.match(/[^\r\n]*/y)?.[0] : undefined;
    if (comment) {
      this.comments.push({ start: this.at, end: this.at + comment.length });
      this.at += comment.length;
      return this.skipBlanks();
    }
    return this.at < this.source.length;
  }

  private readOperator(list: List): string {
    const operator = this.match(OPERATOR)?.[0] ?? "";
    this.at += operator.length;
    if (operator === "\n") this.readHereDocuments();
    else if (/^;[;&]/.test(operator) && list.groups.at(-1)?.keyword === "case") this.skipCasePattern();
    return operator;
  }

  private readCommand(list: List): void {
    const command: ShellCommand = {
      start: this.at,
      end: this.at,
      assignments: [],
      words: [],
      redirects: [],
      operator: "",
      pipedTo: null,
      within: list.within,
    };
    this.current = command;
    const closed = this.readParts(command, list);
    const isCommand =
      command.words.length + command.assignments.length > 0 || (!closed && command.redirects.length > 0);
    for (const member of closed ?? []) member.redirects.push(...command.redirects);
    if (isCommand) {
      for (const producer of list.piping.splice(0)) producer.pipedTo = command;
      list.commands.push(command);
      this.commands.push(command);
    }
    command.operator = this.readOperator(list);
    if (command.operator === "|" || command.operator === "|&") {
      list.piping = closed?.filter((member) => !member.pipedTo) ?? [command];
    }
  }

  /** Fills in the command. Returns the members of a group, if that group's end was read in its place. */
  private readParts(command: ShellCommand, list: List): ShellCommand[] | null {
    let closed: ShellCommand[] | null = null;
    while (this.skipBlanks()) {
      const isFirst = command.words.length === 0 && command.assignments.length === 0;
      if (isFirst && command.redirects.length === 0) command.start = this.at;
      const character = this.source[this.at];
      if (character === ")" && isFirst && !closed && list.groups.at(-1)?.keyword === "(") {
        this.at++;
        closed = this.closeGroup(list);
      } else if (character === list.closer || character === ")") break;
      else if (character === "(") {
        if (!this.readParenthesis(command, list, isFirst)) break;
      } else if (command.words[0]?.text === "[[" && command.words.at(-1)?.text !== "]]" && this.match(/[&|<>]/y)) {
        this.at++;
      } else if (!this.readRedirect(command, list)) {
        if (!this.startsWord()) break;
        const word = this.readWord(list.closer);
        const keyword = isFirst && !word.isQuoted ? word.text : "";
        if (GROUP_CLOSERS.has(keyword)) closed = this.closeGroup(list);
        else if (GROUP_OPENERS.has(keyword) || OTHER_KEYWORDS.has(keyword)) this.readKeyword(keyword, list);
        else this.addWord(command, word);
      }
    }
    return closed;
  }

  private addWord(command: ShellCommand, word: Word): void {
    const assigned = this.match(ASSIGNED_NAME, word.start);
    if (assigned && this.source[this.at] === "(") this.skipBrackets(word);
    if (assigned?.[1] && command.words.length === 0) {
      command.assignments.push({ name: assigned[1], value: word.text.slice(assigned[0].length), word });
    } else command.words.push(word);
    command.end = this.at;
  }

  /** `((…))`, a subshell, or the `()` of a function. False if it ends the command, as in PowerShell's `iex (…)`. */
  private readParenthesis(command: ShellCommand, list: List, isFirst: boolean): boolean {
    const definition = this.match(/\( *\)/y)?.[0];
    if (definition) {
      this.at += definition.length;
      command.words.length = 0;
    } else if (!isFirst) return false;
    else if (this.source[this.at + 1] === "(" && this.escape === "\\") this.skipBrackets(this.emptyWord());
    else {
      this.at++;
      this.openGroup("(", list);
    }
    return true;
  }

  private emptyWord(): Word {
    return { start: this.at, end: this.at, text: "", isQuoted: false, expansions: [] };
  }

  private readKeyword(keyword: string, list: List): void {
    if (GROUP_OPENERS.has(keyword)) this.openGroup(keyword, list);
    const hasHeader = keyword === "for" || keyword === "select" || keyword === "case" || keyword === "function";
    while (hasHeader && this.skipBlanks() && this.startsWord() && this.source[this.at] !== list.closer) {
      const { text } = this.readWord(list.closer);
      if (keyword === "function" || (keyword === "case" && text === "in")) break;
    }
    if (keyword === "case") this.skipCasePattern();
  }

  private openGroup(keyword: string, list: List): void {
    if (list.groups.length < SHELL_LIMITS.nesting) list.groups.push({ keyword, from: list.commands.length });
    else this.isComplete = false;
  }

  private closeGroup(list: List): ShellCommand[] {
    return list.commands.slice(list.groups.pop()?.from ?? list.commands.length);
  }

  private skipCasePattern(): void {
    while (this.skipBlanks() && this.source[this.at] === "\n") this.at++;
    if (!this.match(/esac\b/y)) this.at += this.match(/[^)\n]*\)/y)?.[0].length ?? 0;
  }

  private readRedirect(command: ShellCommand, list: List): boolean {
    const found = this.match(REDIRECT);
    if (!found?.[2] || (found[1] === undefined && this.startsWord())) return false;
    const start = this.at;
    this.at += found[0].length;
    const target = this.skipBlanks() && this.startsWord() ? this.readWord(list.closer) : null;
    const descriptor = found[1] === undefined ? null : Number(found[1]);
    const redirect: Redirect = { start, end: this.at, operator: found[2], descriptor, target };
    if (target && (found[2] === "<<" || found[2] === "<<-")) this.awaitedBodies.push(redirect);
    command.redirects.push(redirect);
    command.end = this.at;
    return true;
  }

  private readHereDocuments(): void {
    for (const redirect of this.awaitedBodies.splice(0)) {
      const body: HereDocument = { start: this.at, end: -1, isQuoted: redirect.target?.isQuoted ?? false };
      while (body.end < 0 && this.at < this.source.length) {
        const line = this.match(/[^\n]*\n?/y)?.[0] ?? "";
        // Scripts inside YAML or Markdown are often indented as a whole, so the delimiter may be too.
        if (line.trim() === redirect.target?.text) body.end = this.at;
        this.at += line.length;
      }
      if (body.end < 0) {
        body.end = this.at;
        this.isComplete = false;
      }
      redirect.hereDocument = body;
      this.hereDocuments.push(body);
    }
  }
}
