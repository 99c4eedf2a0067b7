import { appendFileSync, existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { dayOf } from "../core/days.ts";
import { errorCode, explainSystemError, UserError } from "../core/errors.ts";
import { lineEnding, splitLines, withLineEnding } from "../core/lines.ts";
import { pathInside } from "../core/paths.ts";
import { decodeAs, encodeText, readText, tryReadText } from "../core/text.ts";
import { oneLine } from "../core/wording.ts";
import { escapeRegExp } from "./names.ts";
import { isOwnFile } from "./pages.ts";
import { inProject, onDisk, type Wiki } from "./wiki.ts";

export const LOG_PREAMBLE =
  "# Log\n\nWhat happened to this wiki, oldest first. Add to it with `bearings wiki log add`.\n";

export interface LogEntry {
  date: string;
  event: string;
  subject: string;
  heading: string;
  body: string;
  line: number;
}

const PLACEHOLDER = /\{(date|event|subject)\}/g;
const PATTERNS: Record<string, string> = {
  date: "\\d{4}-\\d\\d-\\d\\d(?:[ T][\\d:]+Z?)?",
  event: ".+?",
  subject: ".*",
};

function entryPattern(prefix: string): RegExp {
  const seen = new Set<string>();
  const parts = prefix.split(PLACEHOLDER).map((part, at) => {
    if (at % 2 === 0) return escapeRegExp(part);
    const group = seen.has(part) ? "?:" : `?<${part}>`;
    seen.add(part);
    return `(${group}${PATTERNS[part]})`;
  });
  return new RegExp(`^${parts.join("")}$`);
}

/** The entries, oldest first, and the headings of their level that do not follow the format. */
export function parseLog(text: string, prefix: string): { entries: LogEntry[]; malformed: number[] } {
  const pattern = entryPattern(prefix);
  const marker = /^#+ /.exec(prefix)?.[0];
  const entries: LogEntry[] = [];
  const malformed: number[] = [];
  let isFenced = false;
  for (const [at, line] of splitLines(text).entries()) {
    const match = pattern.exec(line);
    const last = entries.at(-1);
    // A fence that was never closed must not hide later entries; only the preamble holds examples.
    if (match && !(isFenced && !last)) {
      const { date = "", event = "", subject = "" } = match.groups ?? {};
      entries.push({ date: date.slice(0, 10), event, subject: subject.trim(), heading: line, body: "", line: at + 1 });
      isFenced = false;
      continue;
    }
    if (/^(?:```|~~~)/.test(line)) isFenced = !isFenced;
    if (marker && line.startsWith(marker) && !isFenced) malformed.push(at + 1);
    if (last) last.body += `${line}\n`;
  }
  return { entries: entries.map((entry) => ({ ...entry, body: entry.body.trim() })), malformed };
}

export function readLog(wiki: Wiki): LogEntry[] {
  const { path, entryPrefix } = wiki.config.log;
  return parseLog((isOwnFile(wiki, path) && tryReadText(onDisk(wiki, path))) || "", entryPrefix).entries;
}

/** Appends one entry by a single `O_APPEND` write, so that entries of simultaneous sessions all land. */
export function appendLog(wiki: Wiki, event: string, subject: string, body = ""): string {
  const { path, entryPrefix } = wiki.config.log;
  const values: Record<string, string> = { date: dayOf(), event: oneLine(event), subject: oneLine(subject) };
  if (!values.event || !values.subject || values.event.includes("|")) {
    throw new UserError("a log entry needs an event without | and a subject", { remedy: 'Such as: ingest "RFC 9110"' });
  }
  const heading = entryPrefix.replace(PLACEHOLDER, (_, name: string) => values[name] ?? "");
  // A line of the body must not pass for an entry.
  const pattern = entryPattern(entryPrefix);
  const bodyLines = splitLines(body.trim()).map((line) => (pattern.test(line) || line[0] === "#" ? `\\${line}` : line));
  const entry = `\n${heading}\n${body.trim() ? `\n${bodyLines.join("\n")}\n` : ""}`;
  const file = pathInside(wiki.root, path);
  const shownAs = inProject(wiki, path);
  try {
    if (!existsSync(file) && startLog(file, entry)) return heading;
    const old = readText(file, { shownAs });
    const text = withLineEnding(/[^\r\n]/.test(old.text.at(-1) ?? "") ? `\n${entry}` : entry, lineEnding(old.text));
    const form = { encoding: old.encoding, bom: false };
    const bytes = encodeText(text, form);
    // Where a legacy code page lacks a character, UTF-8 at least loses nothing.
    appendFileSync(file, decodeAs(bytes, form) === text ? bytes : text);
    return heading;
  } catch (error) {
    throw explainSystemError(error, shownAs);
  }
}

/** False if another process made the log first. */
function startLog(file: string, entry: string): boolean {
  mkdirSync(dirname(file), { recursive: true });
  try {
    appendFileSync(file, LOG_PREAMBLE + entry, { flag: "ax" });
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
}
