import type { RootContent } from "mdast";
import { groupBy } from "../../core/collections.ts";
import { endOf, parseMarkdown, plainText, startOf } from "../../core/formats/markdown.ts";
import { applyEdits, type Edit, lineEnding, withLineEnding } from "../../core/lines.ts";
import { readText } from "../../core/text.ts";
import { slugify } from "../names.ts";
import type { Page } from "../pages.ts";
import { indexEntry, sectionName } from "../sections.ts";
import { hasFile, inProject, onDisk, type Wiki } from "../wiki.ts";
import type { Rewrite } from "./save.ts";

const isHeading = (block: RootContent, name: string): boolean =>
  block.type === "heading" && block.depth === 2 && slugify(plainText(block)) === slugify(name);

const SAYS_EMPTY = [
  /^\W*(?:no|none|nothing|empty)(?: [\w-]+){0,2}\W*$/i,
  /^\W*(?:no|none|nothing|empty)(?: [\w-]+){0,3} (?:yet|so far)(?:\W*$|[.,;:]| [-–—(])/i,
  /^\W*(?:[\w-]+ ){1,4}(?:appears?|be listed|be added|lands?|go(?:es)?) here\W*$/i,
  /^\W*(?:auto-?)?(?:populated|appended|filled)\b/i,
];

/** One italic line that says the section is empty. Any other may be someone's own note. */
const isPlaceholder = (block: RootContent): boolean =>
  block.type === "paragraph" &&
  block.children.length === 1 &&
  block.children[0]?.type === "emphasis" &&
  SAYS_EMPTY.some((pattern) => pattern.test(plainText(block)));

const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

function addToSection(text: string, blocks: readonly RootContent[], name: string, entries: string): Edit {
  const at = blocks.findIndex((block) => isHeading(block, name));
  const heading = blocks[at];
  if (!heading) {
    const activity = blocks.find((block) => isHeading(block, "Recent Activity"));
    if (activity) return insertion(startOf(activity), `## ${name}\n\n${entries}\n\n`);
    return insertion(text.length, `${/[^\r\n]/.test(text.at(-1) ?? "") ? "\n" : ""}\n## ${name}\n\n${entries}\n`);
  }
  const next = blocks.findIndex((block, index) => index > at && block.type === "heading");
  const content = blocks.slice(at + 1, next < 0 ? undefined : next);
  const [only] = content;
  if (only && content.length === 1 && isPlaceholder(only))
    return { start: startOf(only), end: endOf(only), text: entries };
  const list = content.findLast((block) => block.type === "list" && text[startOf(block)] === "-");
  if (list) return insertion(endOf(list), `\n${entries}`);
  return insertion(
    endOf(content.findLast((block) => block.type !== "thematicBreak" && block.type !== "code") ?? heading),
    `\n\n${entries}`,
  );
}

/** Adds entries under their sections. Only an empty section's italic line is replaced; all other text stays. */
export function withEntries(text: string, entries: readonly { section: string; line: string }[]): string {
  const blocks = parseMarkdown(text).tree.children;
  const edits = [...groupBy(entries, ({ section }) => section)].map(([name, group]) =>
    addToSection(text, blocks, name, group.map(({ line }) => line).join("\n")),
  );
  const ending = lineEnding(text);
  // At the very end of the file, an entry for the last section goes before any new section.
  const ordered = edits.toSorted((a, b) => Number(/^\n*## /.test(a.text)) - Number(/^\n*## /.test(b.text)));
  return applyEdits(
    text,
    ordered.map((edit) => ({ ...edit, text: withLineEnding(edit.text, ending) })),
  );
}

export function indexRewrite(wiki: Wiki, pages: readonly Page[]): Rewrite {
  const { path } = wiki.config.index;
  const text = hasFile(wiki, path)
    ? readText(onDisk(wiki, path), { shownAs: inProject(wiki, path) }).text
    : "# Index\n";
  const entries = pages.map((page) => ({
    section: sectionName(wiki.config, page),
    line: indexEntry(wiki.config, page),
  }));
  return { path, text: withEntries(text, entries) };
}
