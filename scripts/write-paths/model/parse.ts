import { LineIndex } from "../../core/lines.ts";
import { dialectOf, scriptParser } from "../../scan/parsers/oxc.ts";
import { treeParser } from "../../scan/parsers/tree-sitter.ts";
import type { Language, Unit } from "./ir.ts";
import { lowerGo } from "./languages/go.ts";
import { lowerJava } from "./languages/java.ts";
import { ScriptLowering } from "./languages/javascript.ts";
import { lowerPhp } from "./languages/php.ts";
import { lowerPython } from "./languages/python.ts";
import { lowerRuby } from "./languages/ruby.ts";
import { lowerRust } from "./languages/rust.ts";
import { copyTree } from "./tree.ts";

const LOWERINGS = {
  python: lowerPython,
  go: lowerGo,
  java: lowerJava,
  php: lowerPhp,
  ruby: lowerRuby,
  rust: lowerRust,
};

/** Null where nothing of the file could be read. */
export type ParseUnit = (path: string, text: string) => Unit | null;

/** From the scan's name for a language. */
export function languageOf(scanned: string | null): Language | null {
  if (scanned === "typescript" || scanned === "javascript") return "javascript";
  return scanned && scanned in LOWERINGS ? (scanned as Language) : null;
}

export async function unitParser(language: Language): Promise<ParseUnit> {
  if (language === "javascript") {
    const parse = await scriptParser();
    return (path, text) => {
      const parsed = parse?.(text, dialectOf(path));
      if (!parsed || (parsed.error && parsed.program.body.length === 0)) return null;
      const lines = new LineIndex(text);
      return new ScriptLowering((offset) => lines.lineAt(offset)).program(parsed.program);
    };
  }
  const parse = await treeParser(language);
  return (_, saved) => {
    // The grammars do not take a lone carriage return for the end of a line.
    const text = saved.replace(/\r(?!\n)/g, "\n");
    const lines = new LineIndex(text);
    return parse(text, (root) => {
      const unit = LOWERINGS[language](copyTree(root, text, (offset) => lines.lineAt(offset)));
      if (root.hasError) unit.errorLine = lines.lineAt(root.descendantsOfType("ERROR")[0]?.startIndex ?? 0);
      return unit;
    });
  };
}
