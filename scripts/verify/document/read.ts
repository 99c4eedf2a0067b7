import { isAbsolute } from "node:path";
import { unique } from "../../core/collections.ts";
import { GENOME_FILE } from "../../core/own-documents.ts";
import { foldersUpFrom, nameOf, parentOf } from "../../core/paths.ts";
import type { Document } from "./document.ts";
import { readGenome } from "./genome.ts";
import { readMarkdown } from "./markdown.ts";

/** A file in a tool's own folder speaks for the folder above that. */
const TOOL_FOLDER = /(?:^|\/)\.(?:github|claude|cursor|agents?|clinerules)(?:\/.*)?$/;

/** `.sometool/CLAUDE.md`, `assets/AGENTS.md`, and an installed skill's guide. */
const SHIPPED_GUIDE =
  /(?:^|\/)(?:\.(?!github|claude|cursor|agent|clinerules)[\w-]+|assets|\.[\w-]+\/skills\/[^/]+)\/[^/]+$/;

export function readDocument(path: string, text: string, aliases: string[] = []): Document {
  const folders = [path, ...aliases].filter((place) => !isAbsolute(place)).map(parentOf);
  const spokenFor = folders.flatMap((folder) => foldersUpFrom(folder.replace(TOOL_FOLDER, "")));
  const bases = unique([...spokenFor, "", ...folders.flatMap(foldersUpFrom)]);
  const parts = nameOf(path) === GENOME_FILE ? readGenome(text, path) : readMarkdown(text);
  return {
    path,
    aliases,
    bases,
    text,
    anchor: !isAbsolute(path) && SHIPPED_GUIDE.test(path) ? "history" : "folder",
    ...parts,
  };
}
