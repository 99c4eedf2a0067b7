// The documents live in one folder of the user's, so that any project can load any other's. Each project gets a link.

import { existsSync, lstatSync, mkdirSync, readdirSync, readlinkSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { UserError } from "../../core/errors.ts";
import { applyEdits, splitLines } from "../../core/lines.ts";
import { parentOf, pathInside } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { readText, tryReadText } from "../../core/text.ts";
import { writeText } from "../../core/write.ts";
import { refuseForeign } from "../documents/own-target.ts";
import { layoutOf } from "../documents/splice.ts";

export const LOCAL_PATH = ".agent/local/PROJECT-KNOWLEDGE.md";
export const DATE_LABEL = "> Generated: ";

export const storeFolder = (): string => join(homedir(), ".claude", "knowledge");

export interface Origin {
  generated: string;
  depth: string;
  source: string;
}

export const originLine = ({ generated, depth, source }: Origin): string =>
  `${DATE_LABEL}${generated} | Depth: ${depth} | Source: ${code(source)}`;

export function readOrigin(text: string): Origin | null {
  const [, generated, depth = "", , source = ""] =
    /^> Generated: (\S+) \| Depth: (\w+) \| Source: (`+) ?(.*?) ?\3\s*$/m.exec(text) ?? [];
  return generated ? { generated, depth, source } : null;
}

export function listStore(): ({ name: string; path: string } & Partial<Origin>)[] {
  const names = existsSync(storeFolder()) ? readdirSync(storeFolder()).filter((name) => name.endsWith(".md")) : [];
  return names.sort().map((name) => {
    const path = join(storeFolder(), name);
    return { name: name.slice(0, -".md".length), path, ...readOrigin(tryReadText(path) ?? "") };
  });
}

/** The link itself may lead anywhere; its folder may not. */
const localFile = (root: string): string => join(pathInside(root, parentOf(LOCAL_PATH)), "PROJECT-KNOWLEDGE.md");

/** Where the project's link leads, if it has one. */
export function linkedFile(root: string): string | null {
  const local = localFile(root);
  return lstatSync(local, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(local) : null;
}

/** The text to update. Where the project has a copy in place of a link, notes may have been added to either. */
export function currentText(root: string, storedAt: string): string | null {
  const local = localFile(root);
  const stored = existsSync(storedAt) ? readText(storedAt).text : null;
  refuseForeign(stored, "knowledge", storedAt);
  if (linkedFile(root) !== null || !existsSync(local)) return stored;
  const copy = readText(local, { shownAs: LOCAL_PATH }).text;
  refuseForeign(copy, "knowledge", LOCAL_PATH);

  const notesIn = (text: string): string[] =>
    splitLines(
      applyEdits(
        text,
        layoutOf(text, LOCAL_PATH).blocks.map(({ start, end }) => ({ start, end, text: "" })),
      ),
    );
  const holdsAllOf = (whole: string, part: string): boolean =>
    notesIn(part).every((line) => notesIn(whole).includes(line));
  if (stored === null || holdsAllOf(copy, stored)) return copy;
  if (holdsAllOf(stored, copy)) return stored;
  throw new UserError(`is a copy of ${storedAt}, and both have been edited`, {
    file: LOCAL_PATH,
    remedy: "Merge your notes into one, and delete the other",
  });
}

/** Whether the project's file leads to, or equals, the stored text. */
export function isLocalCurrent(root: string, storedAt: string, text: string): boolean {
  const linked = linkedFile(root);
  return linked === null ? tryReadText(localFile(root)) === text : linked === storedAt;
}

/** Returns how it was done. Windows grants links only in Developer Mode. */
export function linkLocally(
  root: string,
  storedAt: string,
  text: string,
  makeLink: (target: string, path: string) => void = symlinkSync,
): "link" | "copy" {
  const local = localFile(root);
  if (local === storedAt) return "copy";
  const temporary = `${local}.${process.pid}.tmp`;
  mkdirSync(dirname(local), { recursive: true });
  try {
    makeLink(storedAt, temporary);
    renameSync(temporary, local);
    return "link";
  } catch {
    if (linkedFile(root) !== null) rmSync(local);
    writeText(local, text, LOCAL_PATH);
    return "copy";
  }
}
