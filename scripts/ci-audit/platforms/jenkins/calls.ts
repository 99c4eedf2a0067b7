import type { Source, Text } from "../../source.ts";
import { appendInterpolation, type Decoded, type Token } from "./groovy.ts";

/** `name(args) { block }`, with or without the parentheses and the block. Ranges are token indexes. */
export interface Call {
  name: string;
  /** The name before the dot, as in `docker.image`. */
  receiver: string;
  token: Token;
  index: number;
  argumentsFrom: number;
  argumentsTo: number;
  /** The index of the block's closing brace, or of the call's last token. */
  last: number;
  hasBlock: boolean;
}

/** Reads calls and string values out of a Jenkinsfile's tokens. */
export class CallReader {
  constructor(
    private readonly source: Source,
    readonly tokens: readonly Token[],
  ) {}

  isSymbol(index: number, symbols: string): boolean {
    const token = this.tokens[index];
    return token?.kind === "symbol" && symbols.includes(token.text);
  }

  callAt(index: number): Call | undefined {
    const token = this.tokens[index];
    const next = this.tokens[index + 1];
    if (token?.kind !== "name" || !next) return undefined;
    const hasParentheses = this.isSymbol(index + 1, "(");
    // In `final String name`, nothing is called.
    const isDeclaration = next.kind === "name" && this.tokens[index + 2]?.kind === "name";
    const hasBareArguments = !next.startsLine && next.kind !== "symbol" && !isDeclaration;
    if (!hasParentheses && !hasBareArguments && !this.isSymbol(index + 1, "{")) return undefined;
    const argumentsFrom = index + (hasParentheses ? 2 : 1);
    const argumentsTo = hasParentheses
      ? (next.closer ?? index)
      : hasBareArguments
        ? this.endOf(argumentsFrom, ";")
        : argumentsFrom;
    const after = argumentsTo + (hasParentheses ? 1 : 0);
    const blockEnd = this.isSymbol(after, "{") ? this.tokens[after]?.closer : undefined;
    const receiver = this.isSymbol(index - 1, ".") ? (this.tokens[index - 2]?.text ?? "") : "";
    return {
      name: token.text,
      receiver,
      token,
      index,
      argumentsFrom,
      argumentsTo,
      last: blockEnd ?? after - 1,
      hasBlock: blockEnd !== undefined,
    };
  }

  /** Where the expression that starts at `from` ends: at a stop symbol, a closing bracket, a block or its last line. */
  endOf(from: number, stops: string): number {
    let index = from;
    for (let token = this.tokens[index]; token; token = this.tokens[index]) {
      const isContinued = index === from || this.isSymbol(index - 1, ",+:?=") || this.isSymbol(index, ".+");
      if (this.isSymbol(index, `${stops})]}{`) || (token.startsLine && !isContinued)) break;
      index = (token.closer ?? index) + 1;
    }
    return index;
  }

  /** The argument `name: value`, or else the first, if that has no name. */
  argument(call: Call, name: string): Text | undefined {
    const isMap = this.isSymbol(call.argumentsFrom, "[") && this.isSymbol(call.argumentsFrom + 2, ":");
    let positional: Text | undefined;
    for (let from = call.argumentsFrom + (isMap ? 1 : 0); from < call.argumentsTo; ) {
      const to = Math.min(this.endOf(from, ",;"), call.argumentsTo);
      if (!this.isSymbol(from + 1, ":")) positional ??= this.value(from, to);
      else if (this.tokens[from]?.text === name) return this.value(from + 2, to);
      from = to + 1;
    }
    return positional;
  }

  /** A string, or a `+` chain with a string in it. The chain's other operands become interpolations. */
  value(from: number, to: number): Text | undefined {
    const decoded: Decoded = { text: "", offsets: [] };
    let hasString = false;
    for (let index = from; index < to; ) {
      const end = Math.min(Math.max(this.endOf(index, "+"), index + 1), to);
      const [first, last] = [this.tokens[index], this.tokens[end - 1]];
      if (!first || !last) break;
      // `"…".stripIndent()` is still that string.
      if (first.kind === "string" && (end === index + 1 || this.isSymbol(index + 1, "."))) {
        decoded.text += first.text;
        for (const offset of first.offsets) decoded.offsets.push(offset);
        hasString = true;
      } else appendInterpolation(decoded, this.source.text.slice(first.start, last.end), first.start);
      index = end + 1;
    }
    const offset = this.tokens[from]?.start ?? 0;
    if (!hasString) return undefined;
    return { source: this.source, offset, text: decoded.text, offsetOf: (at) => decoded.offsets[at] ?? offset };
  }

  /** The strings anywhere among a call's arguments. */
  strings(call: Call): Text[] {
    return this.tokens
      .slice(call.argumentsFrom, call.argumentsTo)
      .flatMap(
        (token, at) =>
          (token.kind === "string" && this.value(call.argumentsFrom + at, call.argumentsFrom + at + 1)) || [],
      );
  }
}
