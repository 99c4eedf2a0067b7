import { oneLine } from "../wording.ts";

/** A user's text as one line of Markdown that renders as itself. */
export function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/[\\`*[\]<~]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/^[#>+=-]/, "\\$&")
    .replace(/^(\d+)([.)])(?= |$)/, "$1\\$2");
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** A code span that holds any text. */
export function code(text: string): string {
  const content = text.replace(/\s*[\r\n]\s*/g, " ");
  const ticks = "`".repeat(longestBacktickRun(content) + 1);
  const padding = /^`|`$|^$/.test(content) ? " " : "";
  return ticks + padding + content + padding + ticks;
}

/** A fence that nothing in `text` can close. */
export function fence(text: string, language = ""): string {
  const ticks = "`".repeat(Math.max(3, longestBacktickRun(text) + 1));
  return `${ticks}${language}\n${text.replace(/\n$/, "")}\n${ticks}`;
}

/** Cells are Markdown: pass a user's text through `escapeMarkdown` or `code` first. */
export function table(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const line = (cells: readonly (string | number)[]): string =>
    `| ${cells.map((cell) => oneLine(String(cell)).replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n");
}

export function bullets(items: readonly string[]): string {
  return items.map((item) => `- ${item}`).join("\n");
}

/** Joins the blocks that are present with blank lines. */
export function paragraphs(...blocks: (string | null | undefined | false)[]): string {
  return blocks.filter(Boolean).join("\n\n");
}
