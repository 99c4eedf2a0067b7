import { errorMessage } from "../../core/errors.ts";
import { asStrings, isRecord } from "../../core/values.ts";
import { oneLine, truncate } from "../../core/wording.ts";

/** `Product` for `https://schema.org/Product` and `schema:Product`. */
export function shortTypeName(type: string): string {
  return type.trim().split(/[/#:]/).findLast(Boolean) ?? "";
}

/** Every `@type` in a JSON-LD block, at any depth, or why it does not parse. */
export function readJsonLd(source: string): { types: string[]; error: string | null } {
  // Old templates wrap the block in a comment or CDATA, which search engines look past.
  const json = source
    .trim()
    .replace(/^(?:<!--|(?:\/\/|\/\*)?\s*<!\[CDATA\[(?:\s*\*\/)?)/, "")
    .replace(/(?:-->|(?:\/\/ ?|\/\* ?)?\]\]>(?: ?\*\/)?)$/, "");
  const pending: unknown[] = [];
  try {
    pending.push(JSON.parse(json));
  } catch (error) {
    return { types: [], error: `${truncate(oneLine(errorMessage(error)), 100)}: ${truncate(oneLine(json), 100)}` };
  }
  const types: string[] = [];
  for (const value of pending) {
    if (isRecord(value)) for (const type of asStrings(value["@type"])) types.push(shortTypeName(type));
    if (typeof value !== "object" || value === null) continue;
    // A context's `@type` says how to read a property, not what the page is.
    for (const [key, inner] of Object.entries(value)) if (key !== "@context") pending.push(inner);
  }
  return { types, error: null };
}
