import type * as TreeSitter from "web-tree-sitter";
import { lazy, memoize } from "../../core/collections.ts";
import { SCAN_LIMITS } from "../../core/limits/scan.ts";
import { packagePath, requirePackage } from "../../core/plugin.ts";

export type SyntaxNode = TreeSitter.Node;

export type Grammar = "python" | "go" | "rust" | "java" | "c-sharp" | "ruby" | "php" | "typescript" | "tsx" | "bash";

/** Hands the tree's root to `read` and then frees the tree: keep no node. Null if the parse timed out. */
export type ParseTree = <T>(text: string, read: (root: SyntaxNode) => T) => T | null;

const runtime = lazy(async () => {
  const treeSitter = requirePackage<typeof TreeSitter>("web-tree-sitter");
  await treeSitter.Parser.init();
  return treeSitter;
});

/** Loads a grammar on first use. Offsets in its trees count UTF-16 units, as strings do. */
export const treeParser = memoize(async (grammar: Grammar): Promise<ParseTree> => {
  const { Language, Parser } = await runtime();
  const wasm = packagePath(`@vscode/tree-sitter-wasm/wasm/tree-sitter-${grammar}.wasm`);
  const parser = new Parser().setLanguage(await Language.load(wasm));
  return (text, read) => {
    const deadline = Date.now() + SCAN_LIMITS.parseMs;
    const tree = parser.parse(text, null, { progressCallback: () => Date.now() > deadline });
    if (!tree) {
      // Otherwise the next parse would resume this one.
      parser.reset();
      return null;
    }
    try {
      return read(tree.rootNode);
    } finally {
      tree.delete();
    }
  };
});
