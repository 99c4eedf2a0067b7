import { applyEdits } from "../../core/lines.ts";
import { languageOf } from "../languages/catalog.ts";
import { dialectOf, scriptParser } from "./oxc.ts";
import { type Grammar, treeParser } from "./tree-sitter.ts";

const GRAMMARS: Record<string, Grammar> = {
  python: "python",
  go: "go",
  rust: "rust",
  java: "java",
  csharp: "c-sharp",
  ruby: "ruby",
  php: "php",
  shell: "bash",
};

/** The source less its comments. A language that we do not parse keeps them. */
export async function withoutComments(path: string, text: string): Promise<string> {
  const language = languageOf(path, text)?.id ?? "";
  const grammar = GRAMMARS[language];
  let ranges: { start: number; end: number }[] | null | undefined;
  if (grammar) {
    ranges = (await treeParser(grammar))(text, (root) =>
      root
        .descendantsOfType(["comment", "line_comment", "block_comment"])
        .map((node) => ({ start: node.startIndex, end: node.endIndex })),
    );
  } else if (language === "typescript" || language === "javascript") {
    ranges = (await scriptParser())?.(text, dialectOf(path))?.comments;
  }
  return applyEdits(
    text,
    (ranges ?? []).map(({ start, end }) => ({ start, end, text: " " })),
  );
}
