// As much of Groovy as a Jenkinsfile needs: comments, strings with their interpolations, and brackets.
import { UserError } from "../../../core/errors.ts";
import { CI_LIMITS } from "../../../core/limits/ci-audit.ts";
import type { Source } from "../../source.ts";

/** Decoded text, and where each of its characters was written. */
export interface Decoded {
  text: string;
  offsets: number[];
}

export interface Token {
  kind: "name" | "string" | "symbol";
  /** A string's is decoded, with each interpolation rewritten as `${{ expression }}`. */
  text: string;
  start: number;
  end: number;
  offsets: number[];
  /** For an opening bracket, the index of its partner. */
  closer?: number;
  startsLine: boolean;
}

const BLANK = /\s+|\/\/.*|^#!.*|\\\r?\n/y;
const NAME = /[\p{L}\p{N}_$]+/uy;
const QUOTE = /'''|"""|'|"|\$\/|\//y;
const BARE_INTERPOLATION = /\$([A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*)/y;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r" };

/** Throws a `UserError` where a string, comment or bracket is not closed. */
export function tokenizeGroovy(source: Source): Token[] {
  return new Tokenizer(source).readTokens(0);
}

export function appendInterpolation(decoded: Decoded, expression: string, offset: number): void {
  const placeholder = `\${{ ${expression.replace(/\s+/g, " ").replaceAll("}}", "} }").trim()} }}`;
  decoded.text += placeholder;
  for (let count = 0; count < placeholder.length; count++) decoded.offsets.push(offset);
}

class Tokenizer {
  private at = 0;
  private readonly text: string;

  constructor(private readonly source: Source) {
    this.text = source.text;
  }

  /** To the end of the file or, from `depth` 1, to the `}` that ends an interpolation. */
  readTokens(depth: number): Token[] {
    const tokens: Token[] = [];
    const open: Token[] = [];
    for (let previousEnd = this.at; this.skipBlanks(); previousEnd = this.at) {
      if (depth > 0 && open.length === 0 && this.text[this.at] === "}") return tokens;
      const start = this.at;
      const content = this.readContent(tokens.at(-1), depth);
      const token: Token = {
        ...content,
        start,
        end: this.at,
        startsLine: /[\r\n]/.test(this.text.slice(previousEnd, start)),
      };
      if (token.kind === "symbol" && token.text in CLOSERS) open.push(token);
      if (token.kind === "symbol" && ")]}".includes(token.text)) {
        const opener = open.pop();
        if (!opener || CLOSERS[opener.text] !== token.text) throw this.fault(`"${token.text}" closes nothing`, start);
        opener.closer = tokens.length;
      }
      if (open.length + depth > CI_LIMITS.nesting) throw this.fault("it is nested too deeply", start);
      tokens.push(token);
    }
    const unclosed = open.at(-1);
    if (unclosed) throw this.fault(`"${unclosed.text}" is never closed`, unclosed.start);
    return tokens;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  private skipBlanks(): boolean {
    for (;;) {
      const blank = this.match(BLANK)?.[0];
      if (blank) this.at += blank.length;
      else if (this.text.startsWith("/*", this.at)) {
        const end = this.text.indexOf("*/", this.at + 2);
        if (end < 0) throw this.fault("a comment is never closed", this.at);
        this.at = end + 2;
      } else return this.at < this.text.length;
    }
  }

  private readContent(previous: Token | undefined, depth: number): Pick<Token, "kind" | "text" | "offsets"> {
    const quote = this.match(QUOTE)?.[0];
    // After a value, a slash divides.
    const followsValue =
      previous &&
      (previous.kind === "symbol"
        ? ")]}".includes(previous.text)
        : !/^(?:return|case|in|assert|sh|bat)$/.test(previous.text));
    if (quote && !(quote === "/" && followsValue)) return { kind: "string", ...this.readString(quote, depth) };
    const name = this.match(NAME)?.[0];
    const text = name ?? this.text.charAt(this.at);
    this.at += text.length;
    return { kind: name ? "name" : "symbol", text, offsets: [] };
  }

  private readString(quote: string, depth: number): Decoded {
    const start = this.at;
    const closer = quote === "$/" ? "/$" : quote;
    const decoded: Decoded = { text: "", offsets: [] };
    this.at += quote.length;
    while (!this.text.startsWith(closer, this.at)) {
      const isCut = this.text[this.at] === "\n" && (quote === "'" || quote === '"');
      if (isCut || this.at >= this.text.length) throw this.fault("a string is never closed", start);
      const offset = this.at;
      const escaped = this.readEscape(quote);
      if (escaped === undefined && !quote.startsWith("'") && this.readInterpolation(decoded, depth)) continue;
      const character = escaped ?? this.text.charAt(this.at++);
      decoded.text += character;
      if (character) decoded.offsets.push(offset);
    }
    this.at += closer.length;
    return decoded;
  }

  private readEscape(quote: string): string | undefined {
    const written = this.match(quote === "$/" ? /\$[$/]/y : quote === "/" ? /\\\//y : /\\(?:\r\n|[\s\S])/y)?.[0];
    if (!written) return undefined;
    this.at += written.length;
    return written.endsWith("\n") ? "" : (ESCAPES[written.charAt(1)] ?? written.charAt(1));
  }

  private readInterpolation(decoded: Decoded, depth: number): boolean {
    const start = this.at;
    const bare = this.match(BARE_INTERPOLATION);
    if (bare) this.at += bare[0].length;
    else if (this.text.startsWith("${", start)) {
      if (depth >= CI_LIMITS.nesting) throw this.fault("it is nested too deeply", start);
      this.at += 2;
      this.readTokens(depth + 1);
      this.at++;
    } else return false;
    appendInterpolation(decoded, bare?.[1] ?? this.text.slice(start + 2, this.at - 1), start);
    return true;
  }

  private fault(cause: string, offset: number): UserError {
    return new UserError(`is not valid Groovy (${cause})`, {
      file: this.source.path,
      line: this.source.lineAt(offset),
    });
  }
}
