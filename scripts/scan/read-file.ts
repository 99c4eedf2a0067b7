import { unique } from "../core/collections.ts";
import { errorMessage } from "../core/errors.ts";
import { FILE_LIMITS } from "../core/limits/files.ts";
import { countLines } from "../core/lines.ts";
import { hasMarkers } from "../core/own-documents.ts";
import { decodeSource, formByBom } from "../core/text.ts";
import { asList, asStrings, dig } from "../core/values.ts";
import { roleOf } from "./file-kinds.ts";
import { type Language, languageOf } from "./languages/catalog.ts";
import { emptyFacts } from "./languages/facts.ts";
import type { CallSite, FileFacts, SourceFacts } from "./types.ts";

const CONCURRENT_CALL =
  /^(?:Promise\.(?:all|allSettled|race|any)|asyncio\.(?:gather|create_task|TaskGroup)|Task\.WhenAll|Parallel\.For\w*|Executors\.new\w+|errgroup\.WithContext|multiprocessing\.Pool)$|(?:tokio|thread)::spawn$|(?:Thread|Process)PoolExecutor$/;

const DEBT_MARK = /\b(?:TODO|FIXME|HACK)\b|@[Dd]eprecated\b|\/\/ Deprecated:|#\[deprecated|\[Obsolete/;

/** Comments, blank lines and the like at the top of a file. */
const HEADER = /^(?:\s+|<\?php|<\?xml.*|(?:\/\/|#|--|;).*|\/\*[\s\S]*?\*\/|<!--[\s\S]*?-->|"""[\s\S]*?""")+/;

export function isBinary(bytes: Uint8Array): boolean {
  return bytes.subarray(0, FILE_LIMITS.sniffBytes).includes(0) && !formByBom(bytes)?.encoding.startsWith("utf-16");
}

function hasGeneratedHeader(text: string, language: Language | undefined): boolean {
  const start = text.slice(0, 3000);
  // In Markdown a `#` line is a heading.
  const header = (language?.id === "markdown" ? /^\s*<!--[\s\S]*?-->/ : HEADER).exec(start)?.[0] ?? "";
  if (/^\W*@generated\b|<auto-?generated/im.test(header)) return true;
  return /generated/i.test(header) && /(?:do not|don't|should not be|never) (?:\w+ly )?(?:edit|modif)/i.test(header);
}

const BUNDLE_CHARACTERS = 10_000;
const BUNDLE_LINE_LENGTH = 500;

/** Built output with an ordinary name: a minified script, or a library's stylesheet under its versioned banner. */
function isBundle(text: string, lines: number, language: Language | undefined): boolean {
  if (text.length < BUNDLE_CHARACTERS || (language?.id !== "javascript" && language?.id !== "css")) return false;
  const hasBanner = language.id === "css" && /\/\*![^/]*\bv\d+\.\d+/.test(text.slice(0, 500));
  return hasBanner || text.length / lines > BUNDLE_LINE_LENGTH;
}

/** Outputs, often whole images, are not part of what a notebook says. */
function notebookSources(text: string): string {
  try {
    const cells = asList(dig(JSON.parse(text), "cells"));
    return cells.map((cell) => asStrings(dig(cell, "source")).join("")).join("\n");
  } catch {
    return text;
  }
}

/** A fault in a parser, such as an overflowing stack, costs only the file's symbols. */
export async function readSource(path: string, text: string): Promise<SourceFacts> {
  const reader = await languageOf(path, text)?.reader?.();
  try {
    return (await reader?.read(text, path)) ?? emptyFacts();
  } catch (error) {
    return { ...emptyFacts(), parse_error: `could not be parsed: ${errorMessage(error)}` };
  }
}

/** All that one file says on its own. */
export async function readFacts(
  path: string,
  bytes: Uint8Array,
  countTokens: (text: string) => number,
): Promise<{ facts: FileFacts; calls: CallSite[] }> {
  const decoded = decodeSource(bytes);
  const language = languageOf(path, decoded);
  const text = language?.id === "jupyter" ? notebookSources(decoded) : decoded;
  const { calls, ...source } = await readSource(path, text);
  const lines = countLines(text);
  const facts = {
    ...source,
    language: language?.id ?? null,
    role: roleOf(
      path,
      language?.isCode ?? false,
      hasGeneratedHeader(text, language) || isBundle(text, lines, language),
    ),
    ...(language?.id === "markdown" && hasMarkers(text) ? { is_ours: true as const } : {}),
    ...(language?.isCode && DEBT_MARK.test(text) ? { has_debt_marks: true as const } : {}),
    lines,
    tokens: countTokens(text),
    concurrency: unique(calls.map(([callee]) => callee)).filter((callee) => CONCURRENT_CALL.test(callee)),
  };
  return { facts, calls };
}
