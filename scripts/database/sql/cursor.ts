import { Refusal } from "../catalog.ts";
import type { Dialect } from "../model.ts";
import { type Token, tokenize, unquote } from "./tokens.ts";

/** Reads the tokens of one statement, or of a part of one, from left to right. */
export class Cursor {
  at = 0;
  readonly source: string;
  readonly tokens: readonly Token[];

  constructor(source: string, tokens: readonly Token[]) {
    this.source = source;
    this.tokens = tokens;
  }

  static over(source: string, dialect: Dialect): Cursor {
    return new Cursor(source, tokenize(source, dialect));
  }

  get done(): boolean {
    return this.at >= this.tokens.length;
  }

  /** The keyword or symbol ahead. */
  peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.key ?? "";
  }

  /** Steps over these keywords if they all come next. */
  take(...keys: string[]): boolean {
    if (!keys.every((key, ahead) => this.peek(ahead) === key)) return false;
    this.at += keys.length;
    return true;
  }

  takeAny(...keys: string[]): string | undefined {
    return keys.find((key) => this.take(key));
  }

  /** Moves past the first of these keywords outside brackets. Stays put if there is none. */
  seek(...keys: string[]): string | undefined {
    const from = this.at;
    while (!this.done) {
      const found = this.takeAny(...keys);
      if (found) return found;
      this.skip();
    }
    this.at = from;
    return undefined;
  }

  next(): Token {
    const token = this.tokens[this.at++];
    if (!token) throw new Refusal("it ends too early");
    return token;
  }

  name(): string {
    const token = this.next();
    if (token.kind === "symbol") throw new Refusal(`a name was expected at "${token.text}"`);
    return unquote(token);
  }

  /** The last part of `database.name`. */
  lastName(): string {
    let name = this.name();
    while (this.take(".")) name = this.name();
    return name;
  }

  /** Steps over one token, or one bracketed group. */
  skip(): void {
    let depth = 0;
    do {
      if (this.done) throw new Refusal("a bracket is not closed");
      const { key } = this.next();
      if (key === "(" || key === "[") depth++;
      else if (key === ")" || key === "]") depth--;
    } while (depth > 0);
  }

  /** What the brackets ahead hold. */
  group(): Cursor {
    if (this.peek() !== "(") throw new Refusal("an opening bracket is missing");
    const from = this.at + 1;
    this.skip();
    return new Cursor(this.source, this.tokens.slice(from, this.at - 1));
  }

  /** The rest, cut at its outermost commas. */
  items(): Cursor[] {
    const items: Cursor[] = [];
    while (!this.done) {
      const from = this.at;
      while (!this.done && this.peek() !== ",") this.skip();
      items.push(new Cursor(this.source, this.tokens.slice(from, this.at++)));
    }
    return items;
  }

  /** The source text of a range of tokens: by default, the rest. */
  text(from = this.at, to = this.tokens.length): string {
    return from >= to ? "" : this.source.slice(this.tokens[from]?.start, this.tokens[to - 1]?.end);
  }
}
