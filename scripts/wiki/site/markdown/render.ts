import Slugger from "github-slugger";
import type { Token } from "markdown-it";
import { Html } from "../../../core/reporters/html.ts";
import { highlight } from "./highlight.ts";
import { type LinkContext, writeLinks } from "./links.ts";
import { leadingHeading, markdown, plainTextOf } from "./parser.ts";

export interface Heading {
  id: string;
  level: number;
  text: string;
}

export interface Rendered {
  body: Html;
  headings: Heading[];
  /** The id of the leading heading, where the title has taken its place. */
  titleId: string | null;
}

const TASK = /^\[([ xX])\] /;
const CALLOUT = /^\[!([A-Za-z]+)\][+-]? */;

function markTask(item: Token, text: Token | undefined): void {
  const mark = text?.type === "text" ? TASK.exec(text.content)?.[1] : undefined;
  if (!text || !mark) return;
  item.attrJoin("class", "task");
  const box = `<input type="checkbox" disabled${mark === " " ? "" : " checked"}> `;
  Object.assign(text, {
    type: "html_inline",
    content: box + markdown.utils.escapeHtml(text.content.replace(TASK, "")),
  });
}

/** `> [!NOTE]`, as GitHub and Obsidian write it. */
function markCallout(quote: Token, text: Token | undefined): void {
  const kind = text?.type === "text" ? CALLOUT.exec(text.content)?.[1]?.toLowerCase() : undefined;
  if (!text || !kind) return;
  quote.attrJoin("class", `callout callout-${kind}`);
  const title = markdown.utils.escapeHtml(text.content.replace(CALLOUT, "") || kind);
  Object.assign(text, { type: "html_inline", content: `<strong class="callout-title">${title}</strong>` });
}

/** The content policy forbids `style` attributes. */
function alignByClass(cell: Token): void {
  const side = /text-align:(\w+)/.exec(String(cell.attrGet("style")))?.[1];
  if (side) cell.attrs = [["class", `align-${side}`]];
}

/** Renders Markdown. A leading heading that repeats `title` is left out. */
export function renderMarkdown(context: LinkContext, source: string, title?: string, idPrefix?: string): Rendered {
  const environment = { isPage: context.isPage, docId: idPrefix };
  const tokens = markdown.parse(source, environment);
  const repeatsTitle =
    title !== undefined && [leadingHeading(tokens), tokens[1]?.content].includes(title) && tokens[0]?.tag === "h1";
  const slugger = new Slugger();
  const headings: Heading[] = [];
  for (const [at, token] of tokens.entries()) {
    const firstText = tokens[at + 1]?.type === "paragraph_open" ? tokens[at + 2]?.children?.[0] : undefined;
    if (token.type === "heading_open" && context.isPage) {
      const text = plainTextOf(tokens[at + 1]);
      const id = slugger.slug(text);
      if (id) token.attrSet("id", id);
      headings.push({ id, level: Number(token.tag.slice(1)), text });
    } else if (token.type === "list_item_open") markTask(token, firstText);
    else if (token.type === "blockquote_open") markCallout(token, firstText);
    else if (token.type === "th_open" || token.type === "td_open") alignByClass(token);
    else if (token.children) writeLinks(context, token.children);
  }
  const options = { ...markdown.options, highlight: context.isPage ? highlight : null };
  const body = new Html(markdown.renderer.render(tokens.slice(repeatsTitle ? 3 : 0), options, environment));
  return { body, headings, titleId: (repeatsTitle && headings[0]?.id) || null };
}
