import { FILE_LIMITS } from "../limits/files.ts";

const MOST = FILE_LIMITS.markdownNesting;
const CONTAINERS = new RegExp(`^((?:[ \\t]*(?:>|(?:[-+*]|\\d{1,9}[.)])[ \\t])){${MOST}})[^\\r\\n]`, "gm");
/** A blank line, a bracket, or a mark that opens or closes emphasis. */
const INLINE_MARK = /\n[ \t\r]*\n|[[\]]|(?<!\S)([*_])(?=\S)|(?<=\S)[*_](?!\S)/g;

/**
 * The parser's time grows with the cube of nesting, and its callers recurse. So markup past the limit is
 * made plain text of the same length, which keeps every offset.
 */
export function flattenDeepMarkup(text: string): string {
  // For each mark still open, how deep the closed pairs inside it go.
  let open = { bracket: [] as number[], emphasis: [] as number[] };
  return text.replace(CONTAINERS, "$1.").replace(INLINE_MARK, (mark, opensEmphasis) => {
    if (mark.startsWith("\n")) {
      open = { bracket: [], emphasis: [] };
      return mark;
    }
    const heights = mark === "[" || mark === "]" ? open.bracket : open.emphasis;
    if (mark === "[" || opensEmphasis) {
      heights.push(0);
      return mark;
    }
    const height = (heights.pop() ?? 0) + 1;
    if (heights.length > 0) heights.push(Math.max(heights.pop() ?? 0, height));
    return height > MOST ? "." : mark;
  });
}
