import { SHELL_LIMITS } from "../limits/shell.ts";

export interface Span {
  start: number;
  end: number;
}

export interface Expansion extends Span {
  /** `$X` or `${X…}`; `$(…)` or backticks; `<(…)`; `$((…))`; or a match of the `placeholder` option. */
  kind: "variable" | "command" | "process" | "arithmetic" | "placeholder";
  /** A variable's name. Empty for the other kinds. */
  name: string;
}

export interface Word extends Span {
  /** Without quotes and escapes. Expansions stay as written. */
  text: string;
  isQuoted: boolean;
  expansions: Expansion[];
}

/** With its quotes. */
export interface QuotedSpan extends Span {
  quote: "single" | "double";
}

export interface ShellOptions {
  /** Text that is replaced before the shell runs, such as `${{ x }}`. It stays in one word, whatever it holds. */
  placeholder?: RegExp;
  /** PowerShell escapes with a backtick, and its backslashes are plain. */
  dialect?: "posix" | "powershell";
}

const WORD_ENDS = " \t\r\n;&|()<>";
const PLAIN_RUN = /[\w./:=,@%+-]+/y;
const VARIABLE = /[A-Za-z_]\w*|[\d@*#?$!-]/y;
const POWERSHELL_VARIABLE = /(?:env:)?(\w+)/iy;
const BRACED_NAME = /[#!]?(?:env:)?(\w*)/iy;

/** The half of the shell reader that knows quotes and expansions. */
export abstract class WordReader {
  protected at = 0;
  protected depth = 0;
  protected readonly escape: string;
  private readonly placeholder: RegExp | undefined;
  readonly quotes: QuotedSpan[] = [];
  isComplete = true;

  constructor(
    protected readonly source: string,
    options: ShellOptions,
  ) {
    this.escape = options.dialect === "powershell" ? "`" : "\\";
    this.placeholder = options.placeholder && new RegExp(options.placeholder.source, "y");
  }

  /** Reads commands up to and including `closer`. */
  protected abstract readSubstitution(kind: "command" | "process", closer: string): void;

  protected match(pattern: RegExp, from = this.at): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(this.source);
  }

  protected startsWord(): boolean {
    const character = this.source.charAt(this.at);
    if (character !== "<" && character !== ">") return !WORD_ENDS.includes(character);
    return this.source[this.at + 1] === "(" || Boolean(this.placeholder && this.match(this.placeholder));
  }

  /** Steps over an escaped line break, if one is next. */
  protected skipContinuation(): boolean {
    if (this.source[this.at] !== this.escape) return false;
    const lineBreak = this.match(/\r?\n/y, this.at + 1);
    if (lineBreak) this.at += 1 + lineBreak[0].length;
    return lineBreak !== null;
  }

  /** Runs `read` one level down, or gives up on the script where that could overflow the stack. */
  protected nested(read: () => void): void {
    if (this.depth >= SHELL_LIMITS.nesting) {
      this.at = this.source.length;
      this.isComplete = false;
      return;
    }
    this.depth++;
    read();
    this.depth--;
  }

  protected readWord(closer: string): Word {
    const word: Word = { start: this.at, end: this.at, text: "", isQuoted: false, expansions: [] };
    while (this.at < this.source.length && this.startsWord() && this.source[this.at] !== closer) {
      const plain = this.match(PLAIN_RUN)?.[0];
      if (plain) this.take(word, plain.length);
      else if (this.skipContinuation() || this.readExpansion(word)) continue;
      else if (this.match(/\$?'/y)) this.readSingleQuoted(word);
      else if (this.source[this.at] === '"') this.readDoubleQuoted(word);
      else if (this.source[this.at] === this.escape) {
        this.at++;
        word.isQuoted = true;
        this.take(word, 1);
      } else this.take(word, 1);
    }
    word.end = this.at;
    return word;
  }

  private take(word: Word, length: number): void {
    word.text += this.source.slice(this.at, this.at + length);
    this.at = Math.min(this.at + length, this.source.length);
  }

  private readSingleQuoted(word: Word): void {
    const start = this.at;
    const hasEscapes = this.source[start] === "$";
    this.at += hasEscapes ? 2 : 1;
    while (this.at < this.source.length && this.source[this.at] !== "'") {
      if (!this.readPlaceholder(word)) this.take(word, hasEscapes && this.source[this.at] === "\\" ? 2 : 1);
    }
    this.closeQuote(word, start, "single");
  }

  private readDoubleQuoted(word: Word): void {
    const start = this.at++;
    while (this.at < this.source.length && this.source[this.at] !== '"') {
      const character = this.source[this.at];
      if (this.skipContinuation()) continue;
      if (character === this.escape) {
        if (this.match(/[$`"\\]/y, this.at + 1)) this.at++;
        this.take(word, 1);
      } else if (!this.readExpansion(word, true)) this.take(word, this.match(PLAIN_RUN)?.[0].length ?? 1);
    }
    this.closeQuote(word, start, "double");
  }

  private closeQuote(word: Word, start: number, quote: QuotedSpan["quote"]): void {
    this.stepOverCloser();
    word.isQuoted = true;
    this.quotes.push({ start, end: this.at, quote });
  }

  protected stepOverCloser(): void {
    if (this.at < this.source.length) this.at++;
    else this.isComplete = false;
  }

  private readPlaceholder(word: Word): boolean {
    const length = this.placeholder && this.match(this.placeholder)?.[0].length;
    if (!length) return false;
    word.expansions.push({ kind: "placeholder", name: "", start: this.at, end: this.at + length });
    this.take(word, length);
    return true;
  }

  private readExpansion(word: Word, isInQuotes = false): boolean {
    if (this.readPlaceholder(word)) return true;
    const start = this.at;
    const found = this.stepOverExpansion(word, isInQuotes);
    if (!found) return false;
    word.expansions.push({ ...found, start, end: this.at });
    word.text += this.source.slice(start, this.at);
    return true;
  }

  private stepOverExpansion(word: Word, isInQuotes: boolean): Pick<Expansion, "kind" | "name"> | null {
    const [first, second] = [this.source[this.at], this.source[this.at + 1]];
    const substitution = (kind: "command" | "process", opener: number, closer: string) => {
      this.at += opener;
      this.nested(() => this.readSubstitution(kind, closer));
      return { kind, name: "" };
    };
    if (first === "`" && this.escape !== "`") return substitution("command", 1, "`");
    if ((first === "<" || first === ">") && second === "(" && !isInQuotes) return substitution("process", 2, ")");
    if (first !== "$") return null;
    if (second === "(" && this.source[this.at + 2] !== "(") return substitution("command", 2, ")");
    if (second === "(" || second === "{") {
      const name = second === "{" ? (this.match(BRACED_NAME, this.at + 2)?.[1] ?? "") : "";
      this.at++;
      this.skipBrackets(word);
      return { kind: second === "{" ? "variable" : "arithmetic", name };
    }
    const variable = this.match(this.escape === "`" ? POWERSHELL_VARIABLE : VARIABLE, this.at + 1);
    if (!variable) return null;
    this.at += 1 + variable[0].length;
    return { kind: "variable", name: variable[1] ?? variable[0] };
  }

  /** Steps over the `{…}` or `(…)` that opens here. Expansions inside it are added to `word`. */
  protected skipBrackets(word: Word): void {
    const opener = this.source[this.at++];
    const closer = opener === "{" ? "}" : ")";
    const inner = { ...word };
    this.nested(() => {
      while (this.at < this.source.length && this.source[this.at] !== closer) {
        const character = this.source[this.at];
        if (character === this.escape) this.take(inner, 2);
        else if (character === '"') this.readDoubleQuoted(inner);
        else if (character === "'" && opener === "(") this.readSingleQuoted(inner);
        else if (character === "(" && opener === "(") this.skipBrackets(inner);
        else if (!this.readExpansion(inner, true)) this.at++;
      }
      this.stepOverCloser();
    });
  }
}
