// What the rules about commands share.

import { nameOf } from "../../core/paths.ts";
import { oneLine } from "../../core/wording.ts";
import type { Command, Word } from "../document/commands.ts";
import { isDisowned, isElsewhere, isForbidden } from "../document/cues.ts";
import type { Context, Document } from "../document/document.ts";

/** Where the command may be meant to run, likeliest first. */
export function startFolders({ place }: Command, document: Document): string[] {
  if (place === "lost") return [];
  if (place === null) return document.bases;
  return place.isCertain ? [place.folder] : [place.folder, ...document.bases];
}

export function isExcusedCommand({ context, isInFence }: Command): boolean {
  return isForbidden(context) || (isInFence ? isElsewhere(context) : isDisowned(context));
}

/** Whether the words around a command name the folder, or the package in it. */
export function namesFolder(
  { sentence, lead, topic, headings }: Context,
  folder: string,
  packageName: string | null = null,
): boolean {
  const text = ` ${`${sentence} ${lead} ${topic} ${headings.join(" ")}`.toLowerCase().replace(/[^\w@-]+/g, " ")} `;
  const names = [folder, nameOf(folder), packageName].flatMap(
    (name) => name?.toLowerCase().replace(/[^\w@-]+/g, " ") || [],
  );
  return (
    names.some((name) => text.includes(` ${name} `)) ||
    /\b(?:that|its|each|the package['’]?s?) (?:\w+ )?(?:directory|folder|package)\b/.test(text)
  );
}

/** The command as the document has it, from its program to `last`. */
export function writtenUpTo({ words }: Command, last: Word, document: Document): string {
  return oneLine(document.text.slice(words[0]?.offset, last.offset + last.text.length));
}
