import MarkdownIt, { type StateBlock, type StateInline, type Token } from "markdown-it";
import footnotes from "markdown-it-footnote";
import type { LinkTarget } from "../../links/resolver.ts";

/** The same shape as lint's, with the label and a leading `!` kept. */
const WIKILINK = /(!?)\[\[(?!\s)([^[\]|\n]+?)(?:\\?\|([^[\]\n]*))?\]\](?!\()/y;

function wikilink(state: StateInline, silent: boolean): boolean {
  WIKILINK.lastIndex = state.pos;
  const [whole, bang, target = "", label] = WIKILINK.exec(state.src) ?? [];
  if (!whole || state.pos + whole.length > state.posMax || state.linkLevel > 0) return false;
  if (!silent) {
    const token = state.push("wikilink", "", 0);
    token.content = label?.trim() || target.replace(/^#/, "").trim();
    token.info = target;
    token.markup = bang ?? "";
  }
  state.pos += whole.length;
  return true;
}

/** A comment that starts a block is the author's note or a tool's marker, and no renderer shows it. */
function blockComment(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const start = (state.bMarks[first] ?? 0) + (state.tShift[first] ?? 0);
  if (!state.env.isPage || !state.src.startsWith("<!--", start) || state.env.hasOpenComment) return false;
  const close = state.src.indexOf("-->", start);
  // Remembered, so that many unclosed comments do not each search the rest of the page.
  if (close < 0) state.env.hasOpenComment = true;
  let last = first;
  while (last < end && (state.eMarks[last] ?? 0) < close) last++;
  if (close < 0 || last >= end || state.src.slice(close + 3, state.eMarks[last]).trim()) return false;
  if (!silent) state.line = last + 1;
  return true;
}

export const markdown = new MarkdownIt({ html: false, linkify: true }).use(footnotes);
markdown.inline.ruler.before("link", "wikilink", wikilink);
markdown.block.ruler.before("html_block", "block_comment", blockComment, { alt: ["paragraph", "reference"] });
// Many file endings, such as .md, .py and .sh, are also countries' domains.
markdown.linkify.set({ fuzzyLink: false });
markdown.validateLink = (url) => /^(?:https?|mailto):/i.test(url) || !/^[\s\p{Cc}]*[a-z][a-z0-9+.-]*:/iu.test(url);

/** Where a token points, if it is a link or an image. */
export function targetOf(token: Token): LinkTarget | null {
  if (token.type === "wikilink") return { form: "wikilink", target: token.info };
  if (token.type !== "link_open" && token.type !== "image") return null;
  return { form: "markdown", target: String(token.attrGet(token.type === "image" ? "src" : "href") ?? "") };
}

export function plainTextOf(inline: Token | undefined): string {
  const pieces = (inline?.children ?? []).map((token) => (token.type.endsWith("break") ? " " : token.content));
  return pieces.join("").trim();
}

export const leadingHeading = (tokens: readonly Token[]): string | null =>
  tokens[0]?.type === "heading_open" && tokens[0].tag === "h1" ? plainTextOf(tokens[1]) : null;
