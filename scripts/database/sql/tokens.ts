import type { Dialect } from "../model.ts";

export type TokenKind = "space" | "comment" | "word" | "quoted" | "string" | "symbol";

export interface Token {
  kind: TokenKind;
  start: number;
  end: number;
  /** As written. */
  text: string;
  /** A word in lower case, or a symbol. Empty for names in quotes and for strings, which are never keywords. */
  key: string;
}

const DOLLAR_TAG = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const LINE_END = /[\r\n]/g;

const isSpace = (code: number): boolean => code <= 32 || code === 0xa0 || code === 0xfeff;
const isWordPart = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  (code >= 48 && code <= 57) ||
  code === 95 ||
  (code > 127 && !isSpace(code));

export function lineEndAfter(text: string, at: number): number {
  LINE_END.lastIndex = at;
  return LINE_END.exec(text)?.index ?? text.length;
}

/** Steps through SQL text. It allocates nothing, since dumps may be mostly data. */
export class Scanner {
  kind: TokenKind = "space";
  start = 0;
  end = 0;
  private readonly text: string;
  private readonly dialect: Dialect;

  constructor(text: string, dialect: Dialect) {
    this.text = text;
    this.dialect = dialect;
  }

  next(): boolean {
    if (this.end >= this.text.length) return false;
    this.start = this.end;
    this.kind = this.read(this.start);
    return true;
  }

  private read(at: number): TokenKind {
    const { text, dialect } = this;
    const code = text.charCodeAt(at);
    const [first, second] = [text[at], text[at + 1]];
    this.end = at + 1;
    if (isSpace(code)) {
      while (isSpace(text.charCodeAt(this.end))) this.end++;
      return "space";
    }
    if (second === "'" && (first === "E" || first === "e") && dialect === "postgres")
      return this.quoted(at + 1, "'", true, "string");
    if (isWordPart(code)) {
      // In MySQL, `END$$` is a word and then the delimiter.
      const takesDollar = (): boolean =>
        text[this.end] === "$" && (dialect !== "mysql" || isWordPart(text.charCodeAt(this.end + 1)));
      while (isWordPart(text.charCodeAt(this.end)) || takesDollar()) this.end++;
      return "word";
    }
    if ((first === "-" && second === "-") || (first === "#" && dialect === "mysql")) {
      this.end = lineEndAfter(text, at);
      return "comment";
    }
    if (first === "/" && second === "*") return this.blockComment(at);
    if (first === "'") return this.quoted(at, "'", dialect === "mysql", "string");
    if (first === '"') return this.quoted(at, '"', dialect === "mysql", "quoted");
    if (first === "`" && dialect !== "postgres") return this.quoted(at, "`", false, "quoted");
    if (first === "[" && dialect === "sqlite") return this.quoted(at, "]", false, "quoted");
    return first === "$" && dialect === "postgres" ? this.dollarString(at) : "symbol";
  }

  private dollarString(at: number): TokenKind {
    DOLLAR_TAG.lastIndex = at;
    const tag = DOLLAR_TAG.exec(this.text)?.[0];
    const close = tag ? this.text.indexOf(tag, at + tag.length) : -1;
    if (!tag || close < 0) return "symbol";
    this.end = close + tag.length;
    return "string";
  }

  private blockComment(at: number): TokenKind {
    const marks = /\/\*|\*\//g;
    marks.lastIndex = at + 2;
    let depth = 1;
    for (let mark = marks.exec(this.text); mark; mark = marks.exec(this.text)) {
      if (mark[0] === "*/") depth--;
      else if (this.dialect === "postgres") depth++;
      else marks.lastIndex--;
      if (depth > 0) continue;
      this.end = marks.lastIndex;
      return "comment";
    }
    return "symbol";
  }

  /** A quote that was never closed is a plain symbol, so that it spoils one statement and not the rest of the file. */
  private quoted(open: number, quote: string, hasEscapes: boolean, kind: TokenKind): TokenKind {
    const { text } = this;
    for (let at = open + 1; at < text.length; at++) {
      if (hasEscapes && text[at] === "\\") at++;
      else if (text[at] !== quote) continue;
      else if (text[at + 1] === quote && quote !== "]") at++;
      else {
        const opensAnother = /[^\s,;):\]|]/.test(text[at + 1] ?? " ");
        if (opensAnother && /;[ \t]*[\r\n]/.test(text.slice(open, at))) return "symbol";
        this.end = at + 1;
        return kind;
      }
    }
    return "symbol";
  }
}

/** The tokens of a text, less spaces, and less comments unless asked. */
export function tokenize(text: string, dialect: Dialect, withComments = false): Token[] {
  const tokens: Token[] = [];
  const scanner = new Scanner(text, dialect);
  while (scanner.next()) {
    const { kind, start, end } = scanner;
    if (kind === "space" || (kind === "comment" && !withComments)) continue;
    const written = text.slice(start, end);
    tokens.push({
      kind,
      start,
      end,
      text: written,
      key: kind === "word" || kind === "symbol" ? written.toLowerCase() : "",
    });
  }
  return tokens;
}

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", "0": "", "%": "\\%", _: "\\_" };

/** A name or string without its quotes. */
export function unquote({ kind, text }: Token, hasEscapes = false): string {
  if (kind !== "quoted" && kind !== "string") return text;
  const quote = text.at(-1) ?? "";
  const inner = text.slice(1, -1);
  if (!hasEscapes || quote === "`") return inner.replaceAll(quote + quote, quote);
  return inner.replace(new RegExp(`\\\\(.)|${quote}${quote}`, "gs"), (_, escaped?: string) =>
    escaped ? (ESCAPES[escaped] ?? escaped) : quote,
  );
}

/** An expression's text after one of its columns is renamed. */
export function renameIn(expression: string, dialect: Dialect, from: string, to: string): string {
  const tokens = tokenize(expression, dialect);
  const isColumn = (token: Token, at: number): boolean =>
    (token.kind === "word" ? token.key === from : token.kind === "quoted" && unquote(token) === from) &&
    tokens[at + 1]?.key !== "(" &&
    tokens[at - 1]?.key !== ":";
  return tokens
    .filter(isColumn)
    .reduceRight((text, { start, end }) => text.slice(0, start) + quoteName(to, dialect) + text.slice(end), expression);
}

const RESERVED = new Set(
  "all analyse analyze and any array as asc authorization between binary both by case cast check collate column condition constraint create cross current_date current_time current_user default delete desc distinct do drop else end except exists false fetch for foreign from full grant group groups having in index inner insert intersect interval into is join key keys leading left like limit match natural not null offset on only option or order outer primary range rank read references release returning right row rows select set some system table then to trailing transaction trigger true union unique update usage user using values when where window with".split(
    " ",
  ),
);

/** A name as it must be written in SQL. */
export function quoteName(name: string, dialect: Dialect | null): string {
  const isPlain = dialect === "postgres" ? /^[a-z_][a-z0-9_]*$/.test(name) : /^[A-Za-z_]\w*$/.test(name);
  if (isPlain && !RESERVED.has(name.toLowerCase())) return name;
  const quote = dialect === "mysql" ? "`" : '"';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}
