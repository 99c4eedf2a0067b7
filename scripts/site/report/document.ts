import type { Severity } from "../../core/findings.ts";
import type { Html } from "../../core/reporters/html.ts";

/** Strings are plain text, which each renderer escapes. */
export type Cell =
  | string
  | number
  | null
  | { url: string }
  | { severity: Severity }
  /** Text that may hold markup, with `marked` standing out in it. */
  | { text: string; marked?: string };

export interface Table {
  header: string[];
  rows: Cell[][];
  /** The file that holds every row, named when the table is cut short. */
  fullIn?: string;
}

export type Block =
  | string
  | Table
  | { items: string[] }
  /** Folded in HTML, and under a subheading in Markdown. */
  | { summary: string; blocks: Block[] }
  | { mermaid: string; svg: Html };

export interface Section {
  title: string;
  blocks: Block[];
}

/** One report, from which both the Markdown and the HTML are made. */
export interface SiteDocument {
  title: string;
  origin: string;
  figures: [label: string, value: string | number][];
  notes: string[];
  sections: Section[];
}

/** A section that is left out when its table is empty. */
export function tableSection(title: string, lead: string, table: Table): Section[] {
  return table.rows.length > 0 ? [{ title, blocks: [lead, table] }] : [];
}

export function percent(share: number): string {
  return share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`;
}
