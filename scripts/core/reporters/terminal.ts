import { compareFindings, type Finding, placeOf, type Severity } from "../findings.ts";
import { maskTokens } from "../secrets.ts";
import { oneLine, truncate } from "../wording.ts";

// Styles travel as Unicode noncharacters, and become escape codes only after the user's
// text has lost its own. So no summary has to remember to clean what it quotes.
const FIRST_MARK = 0xfdd0;
const ANSI_CODES = [0, 1, 2, 31, 32, 33, 36];

function styled(code: number): (text: string) => string {
  const mark = (of: number): string => String.fromCharCode(FIRST_MARK + ANSI_CODES.indexOf(of));
  return (text) => mark(code) + text + mark(0);
}

export const style = {
  bold: styled(1),
  dim: styled(2),
  red: styled(31),
  green: styled(32),
  yellow: styled(33),
  cyan: styled(36),
};

const MARKS = /[\ufdd0-\ufdd6]/g;
const CONTROLS = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Text made safe to print: no control codes, no credentials, and colour only if asked for. */
export function forTerminal(text: string, colour: boolean): string {
  return maskTokens(text.replace(CONTROLS, "")).replace(MARKS, (mark) =>
    colour ? `\x1b[${ANSI_CODES[mark.charCodeAt(0) - FIRST_MARK]}m` : "",
  );
}

/** Lines whose cells are padded into columns. */
export function columns(rows: readonly (readonly string[])[], indent = "  "): string[] {
  const widthOf = (cell: string): number => cell.replace(MARKS, "").length;
  const widths: number[] = [];
  for (const row of rows) for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, widthOf(cell));
  const pad = (cell: string, at: number): string => cell + " ".repeat((widths[at] ?? 0) - widthOf(cell));
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}

const SEVERITY_STYLES: Record<Severity, (text: string) => string> = {
  critical: style.red,
  high: style.red,
  medium: style.yellow,
  low: style.cyan,
  info: style.dim,
};

/** The worst findings, two lines each, and a count of the rest. */
export function findingLines(findings: readonly Finding[], most = 10): string[] {
  const lines = findings
    .toSorted(compareFindings)
    .slice(0, most)
    .flatMap((finding) => [
      `  ${SEVERITY_STYLES[finding.severity](finding.severity.padEnd(8))} ${placeOf(finding)} ${style.dim(`[${finding.rule}]`)}`,
      `           ${truncate(oneLine(`${finding.message} ${finding.fix}`), 300)}`,
    ]);
  if (findings.length > most) lines.push(style.dim(`  and ${findings.length - most} more (--format json lists all)`));
  return lines;
}
