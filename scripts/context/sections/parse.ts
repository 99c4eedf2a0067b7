import { parseMarkdown } from "../../core/formats/markdown.ts";
import { countLines } from "../../core/lines.ts";
import { type DecodedText, encodeText } from "../../core/text.ts";
import { sectionsOf } from "./headings.ts";
import { type DocType, STANDARD_SECTIONS } from "./standard.ts";

export interface ParsedSection {
  title: string;
  start_line: number;
  end_line: number;
  is_standard: boolean;
  /** In the file as saved, its byte-order mark counted. The end is exclusive. */
  start_byte: number;
  end_byte: number;
}

export interface ParsedSections {
  doc_type: DocType;
  sections: ParsedSection[];
  missing_standard: string[];
}

export function parseSections(file: DecodedText, docType: DocType): ParsedSections {
  const { text } = file;
  const missing = new Set(Object.keys(STANDARD_SECTIONS[docType]));
  const found = sectionsOf(parseMarkdown(text));
  let byte = encodeText(text.slice(0, found[0]?.start), file).length;
  const sections = found.map(({ title, line, start, end }, at) => {
    const startByte = byte;
    byte += encodeText(text.slice(start, end), { ...file, bom: false }).length;
    const next = found[at + 1];
    // A standard title counts once. A repeat of it is the user's.
    const isStandard = missing.delete(title);
    const endLine = next ? next.line - 1 : countLines(text);
    return {
      title,
      start_line: line,
      end_line: endLine,
      is_standard: isStandard,
      start_byte: startByte,
      end_byte: byte,
    };
  });
  return { doc_type: docType, sections, missing_standard: [...missing] };
}
