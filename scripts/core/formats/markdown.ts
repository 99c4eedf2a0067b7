import GithubSlugger from "github-slugger";
import type { Nodes, Root } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmTableFromMarkdown } from "mdast-util-gfm-table";
import { gfmTable } from "micromark-extension-gfm-table";
import { type FrontMatter, findFrontMatter } from "./front-matter.ts";
import { flattenDeepMarkup } from "./markdown-nesting.ts";

export interface MarkdownDocument {
  text: string;
  /** Offsets and lines are those of `text`. */
  tree: Root;
  frontMatter: FrontMatter | null;
}

/** The one Markdown reader: CommonMark with tables. `text` has no byte-order mark. */
export function parseMarkdown(text: string): MarkdownDocument {
  const found = findFrontMatter(text);
  // A document may also open with a plain rule; front matter has a key.
  const frontMatter = found && /^[\w"'-][^:\n]*:|^(?![\s\S]*\S)/m.test(found.source) ? found : null;
  // Left in, front matter would parse as a rule and a heading. Spaces keep every offset.
  const end = frontMatter?.end ?? 0;
  const body = text.slice(0, end).replace(/[^\r\n]/g, " ") + flattenDeepMarkup(text.slice(end));
  // Looking for a table reads every line twice, so it is done only where a delimiter row could be.
  const tables = { extensions: [gfmTable()], mdastExtensions: [gfmTableFromMarkdown()] };
  const tree = fromMarkdown(body, /-[ \t]*[|:]|[|:][ \t]*-/.test(body) ? tables : {});
  return { text, tree, frontMatter };
}

export function startOf(node: Nodes): number {
  return node.position?.start.offset ?? 0;
}

export function endOf(node: Nodes): number {
  return node.position?.end.offset ?? 0;
}

export function lineOf(node: Nodes): number {
  return node.position?.start.line ?? 1;
}

/** The node and all below it, in document order. */
export function* descendants(node: Nodes): Generator<Nodes> {
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    yield next;
    if ("children" in next) for (const child of next.children.toReversed()) pending.push(child);
  }
}

/** What a reader sees: no markup and no HTML. */
export function plainText(node: Nodes): string {
  let text = "";
  for (const inner of descendants(node)) {
    if (inner.type === "text" || inner.type === "inlineCode") text += inner.value;
    else if (inner.type === "break") text += " ";
  }
  return text;
}

/** The `#fragments` that GitHub gives the document: heading slugs, and HTML ids and names. */
export function anchorsOf(tree: Root): Set<string> {
  const slugger = new GithubSlugger();
  const anchors = new Set<string>();
  for (const node of descendants(tree)) {
    if (node.type === "heading") anchors.add(slugger.slug(plainText(node)));
    if (node.type !== "html") continue;
    for (const [, id = ""] of node.value.matchAll(/\b(?:id|name)=["']?([^"'\s>]+)/g)) anchors.add(id.toLowerCase());
    for (const [, title = ""] of node.value.matchAll(/<h[1-6][^>]*>([^<]*)/g)) anchors.add(slugger.slug(title.trim()));
  }
  return anchors;
}
