// Folder trees drawn in a fence, with branches or by indentation alone.

import type { Fence } from "./document.ts";

const TREE_LANGUAGES = new Set([
  "",
  "text",
  "txt",
  "plain",
  "plaintext",
  "tree",
  "sh",
  "bash",
  "shell",
  "console",
  "markdown",
]);
const BRANCH = /[├└][─━-]|[|`+\\]--+ /;
/** Boxes and arrows make it a diagram of something else. */
const DIAGRAM = /[┌┐┘▼▲]/;
const ENTRY = /^([\s│├└─━┬|`+\\-]*(?:\p{Extended_Pictographic}\ufe0f?\s*)?)([^\s#│].*)$/u;

export interface TreeEntry {
  name: string;
  offset: number;
  /** What follows the name on its line. */
  remark: string;
  children: TreeEntry[];
}

export function isDrawnTree({ language, lines }: Fence): boolean {
  if (!TREE_LANGUAGES.has(language) || lines.some(({ text }) => DIAGRAM.test(text))) return false;
  if (language === "tree" || lines.some(({ text }) => BRANCH.test(text))) return true;
  const indentOf = (text = ""): number => text.search(/\S/);
  return lines.some(({ text }, at) => /^\s*\S+\/(?:\s|$)/.test(text) && indentOf(lines[at + 1]?.text) > indentOf(text));
}

/** The entries at the top. An entry's parent is the nearest line above whose name starts further left. */
export function readTree({ lines }: Fence): TreeEntry[] {
  const top: TreeEntry[] = [];
  const open: { column: number; entry: TreeEntry }[] = [];
  const hasBranches = lines.some(({ text }) => BRANCH.test(text));
  for (const { text, offset } of lines) {
    const [, drawing, rest] = ENTRY.exec(text) ?? [];
    if (drawing === undefined || rest === undefined) continue;
    // Among branches, a line under `│` alone carries on the remark above it.
    if (hasBranches && /\S/.test(drawing) && !BRANCH.test(drawing)) continue;
    const name = /^\S+/.exec(rest)?.[0].replace(/[,:]$/, "") ?? "";
    const entry = { name, offset: offset + drawing.length, remark: rest.slice(name.length), children: [] };
    while ((open.at(-1)?.column ?? -1) >= drawing.length) open.pop();
    (open.at(-1)?.entry.children ?? top).push(entry);
    open.push({ column: drawing.length, entry });
  }
  return top;
}
