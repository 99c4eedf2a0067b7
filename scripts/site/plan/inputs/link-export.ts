import { UserError } from "../../../core/errors.ts";
import { isAddress, isFalse, isTrue, type Row, readTable } from "./table.ts";

const SOURCE = ["source url", "source", "referring page url", "from"];
const TARGET = ["target url", "destination", "target", "destination url", "to"];
const PAGE = ["url", "page url", "target url", "page", "address"];
const COUNT = ["backlinks", "total backlinks", "external backlinks"];

export interface ExportedLink {
  source: string;
  target: string;
  /** Null unless the export gives one, for a link in the main text. */
  anchor: string | null;
}

function isFollowed(row: Row): boolean {
  return !isFalse(row("follow")) && !isTrue(row("is nofollow", "nofollow"));
}

/** Crawlers also export images, stylesheets, canonicals and redirects. */
function isHyperlink(row: Row): boolean {
  // Only Screaming Frog, which has a Destination column, means the kind of link by Type.
  const type = row("link type") ?? (row("destination") === undefined ? undefined : row("type"));
  return type === undefined || /^(?:hyperlink$|a?href)/i.test(type);
}

/** Streams the followable links of a plain, Screaming Frog or Ahrefs export. */
export function readLinkExport(path: string, onLink: (link: ExportedLink) => void): Promise<void> {
  const headless = ([source, target]: string[]): string[] | null =>
    isAddress(source) && isAddress(target) ? ["source", "target", "anchor"] : null;
  return readTable(path, { required: [[SOURCE, TARGET]], wanted: "source and target", headless }, (row) => {
    if (!isFollowed(row) || !isHyperlink(row)) return;
    const inContent = /^(?:content|)$/i.test(row("link position") ?? "");
    const anchor = (inContent && row("anchor", "anchor text")) || null;
    onLink({ source: row(...SOURCE) ?? "", target: row(...TARGET) ?? "", anchor });
  });
}

function wholeNumber(cell: string, path: string, line: number): number {
  const digits = /^\d{1,3}(?:[.,'’\s]\d{3})+$/.test(cell) ? cell.replace(/\D/g, "") : cell.replace(/[.,]0+$/, "");
  if (/^\d*$|^[-–]$|^n\/?a$/i.test(digits)) return Number(digits) || 0;
  throw new UserError(`"${cell.slice(0, 40)}" is not a count of backlinks`, {
    file: path,
    line,
    remedy: "Write a whole number",
  });
}

/** Streams backlinks, from a row for each link or a count for each page. */
export function readBacklinks(
  path: string,
  onBacklinks: (target: string, count: number, source?: string) => void,
): Promise<void> {
  const headless = ([url, count = ""]: string[]): string[] | null =>
    isAddress(url) && /^\s*\d/.test(count) ? ["url", "backlinks"] : null;
  const shape = {
    required: [
      [SOURCE, TARGET],
      [PAGE, COUNT],
    ],
    wanted: "url and backlinks, or source and target",
    headless,
  };
  return readTable(path, shape, (row, line) => {
    const source = row(...SOURCE);
    if (source === undefined) onBacklinks(row(...PAGE) ?? "", wholeNumber(row(...COUNT) ?? "", path, line));
    else if (isFollowed(row)) onBacklinks(row(...TARGET) ?? "", 1, source);
  });
}
