// The package's main entry is UMD, whose inner requires do not survive bundling.
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser/lib/esm/main.js";
import { UserError } from "../errors.ts";
import { LineIndex } from "../lines.ts";

/** Strict JSON. An error gives the line and never quotes the text, which may hold secrets. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseWithPositions(text, file, false);
  }
}

/** JSON with comments and trailing commas. */
export function parseJsonc(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseWithPositions(text, file, true);
  }
}

function parseWithPositions(text: string, file: string, lenient: boolean): unknown {
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: lenient, disallowComments: !lenient });
  } catch {
    throw new UserError("is not valid JSON (nested too deeply)", { file, remedy: "Mend the syntax" });
  }
  const [first] = errors;
  if (!first) return value;
  const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
  const line = new LineIndex(text).lineAt(first.offset);
  throw new UserError(`is not valid JSON (${cause.toLowerCase()})`, { file, line, remedy: "Mend the syntax" });
}
