import { findFrontMatter } from "../core/formats/front-matter.ts";
import { applyEdits, lineEnding, splitLines } from "../core/lines.ts";
import { asList, isRecord } from "../core/values.ts";

export type Fields = Record<string, unknown>;

export interface PageHead {
  fields: Fields;
  /** Offset of the text after the front matter; 0 if there is none. */
  bodyStart: number;
  /** The front matter is not valid YAML, and was read as flat `key: value` lines. */
  isLoose: boolean;
}

const FLAT_LINE = /^([^\s:#-][^:]*):(?:[ \t]+(.*))?$/;
/** A line that YAML reads just as the flat reader does. */
const PLAIN_LINE = /^[a-z][\w-]{0,80}: +[\w\u00c0-\ud7ff][^:#\t\u2028\u2029]*$/i;
const WORDS: Record<string, boolean | null> = { true: true, false: false, null: null };

function flatValue(text: string): unknown {
  if (/^(?:true|True|TRUE|false|False|FALSE|null|Null|NULL)$/.test(text)) return WORDS[text.toLowerCase()];
  const unquote = (item: string): string => item.trim().replace(/^(["'])(.*)\1$/, "$2");
  return /^\[[^[\]]*\]$/.test(text) ? text.slice(1, -1).split(",").map(unquote).filter(Boolean) : unquote(text);
}

function flatFields(lines: readonly string[]): Fields {
  const fields = new Map<string, unknown>();
  let list: unknown[] | null = null;
  for (const line of lines) {
    const [, key, rest = ""] = FLAT_LINE.exec(line) ?? [];
    const item = /^\s*- +(.*)$/.exec(line)?.[1];
    if (key !== undefined) {
      list = rest.trim() ? null : [];
      fields.set(key.trim(), list ?? flatValue(rest.trim()));
    } else if (item !== undefined) list?.push(flatValue(item.trim()));
  }
  return Object.fromEntries(fields);
}

/** Numbers and dates stay as they were typed. The YAML parser loads only for front matter that needs it. */
export async function readHead(text: string): Promise<PageHead> {
  const found = findFrontMatter(text);
  if (!found) return { fields: {}, bodyStart: 0, isLoose: false };
  const lines = splitLines(found.source).filter((line) => line.trim());
  const flat = flatFields(lines);
  const keyCount = Object.keys(flat).length;
  if (keyCount === lines.length && lines.every((line) => PLAIN_LINE.test(line))) {
    return { fields: flat, bodyStart: found.end, isLoose: false };
  }
  try {
    const { parseYaml } = await import("../core/formats/yaml.ts");
    const value = parseYaml(lines.length ? splitLines(found.source).join("\n") : "", "front matter", {
      schema: "failsafe",
      customTags: ["bool", "null"],
    });
    if (isRecord(value)) return { fields: value, bodyStart: found.end, isLoose: false };
  } catch {
    // memex accepts what YAML does not, such as an unquoted colon in a title.
  }
  // With no key at all, the page merely opens with a horizontal rule.
  return { fields: flat, bodyStart: keyCount > 0 ? found.end : 0, isLoose: keyCount > 0 };
}

/** A field's text, or null if it is absent, empty or not one value. */
export function fieldText(fields: Fields, key: string): string | null {
  const value = fields[key];
  return typeof value === "string" || typeof value === "boolean" ? String(value).trim() || null : null;
}

export function fieldList(fields: Fields, key: string): string[] {
  return asList(fields[key]).flatMap((item) => (typeof item === "object" ? [] : String(item).trim() || []));
}

export function hasField(fields: Fields, key: string): boolean {
  const value = Object.hasOwn(fields, key) ? fields[key] : null;
  if (typeof value === "string") return value.trim() !== "";
  return typeof value === "object" ? Object.keys(value ?? {}).length > 0 : value !== undefined;
}

/** Quoted wherever any YAML reader might take it for something other than this text or date. */
function scalar(value: string): string {
  const isDay = /^\d{4}-\d\d-\d\d$/.test(value);
  const isPlain = /^\p{L}(?:[\p{L}\p{M}\p{N} ,.?()/_'-]*[\p{L}\p{M}\p{N}.?)])?$/u.test(value);
  return isDay || (isPlain && !/^(?:true|false|null|yes|no|on|off|y|n)$/i.test(value)) ? value : JSON.stringify(value);
}

/** Sets fields by splicing their lines; all else keeps its bytes. A page without front matter gets some. */
export function setFields(text: string, values: Record<string, string>): string {
  const ending = lineEnding(text);
  const found = findFrontMatter(text);
  const lineFor = (key: string): string => `${key}: ${scalar(values[key] ?? "")}`;
  const keys = Object.keys(values);
  if (!found || (found.source.trim() && !splitLines(found.source).some((line) => FLAT_LINE.test(line)))) {
    return ["---", ...keys.map(lineFor), "---", "", text].join(ending);
  }
  const edits = keys.map((key) => {
    // The value may run on over indented lines or list items.
    const field = new RegExp(`^(["']?)${key}\\1[ \\t]*:(.*)(?:(?:\\r\\n?|\\n)+(?:[ \\t]+[^\\s#]|- ).*)*`, "m");
    const match = field.exec(found.source);
    const start = found.start + (match?.index ?? found.source.length);
    if (!match) return { start, end: start, text: lineFor(key) + ending };
    const comment = /^\s*(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^"'#]*?)(\s+#.*)$/.exec(match[2] ?? "")?.[1] ?? "";
    return { start, end: start + match[0].length, text: lineFor(key) + comment };
  });
  return applyEdits(text, edits);
}
