import { isMap, isPair, isScalar, type Node, type Pair, visit } from "yaml";
import { parseYamlDocument } from "../../core/formats/yaml.ts";
import { type DocumentParts, NO_CONTEXT, noParts } from "./document.ts";

const keyOf = (pair: Pair): string => (isScalar(pair.key) ? String(pair.key.value) : "");

/** In a genome, the claims are the `path` values, the tree and the hints. */
export function readGenome(text: string, file: string): DocumentParts {
  const parts = noParts();
  visit(parseYamlDocument(text, file), {
    Scalar(position, node, ancestors) {
      if (position === "key" || typeof node.value !== "string" || !node.range) return;
      const keys = ancestors.filter(isPair).map((pair) => keyOf(pair as Pair));
      // These list what is known to be gone.
      if (keys.includes("missing_authoritative")) return;
      const [start, end] = node.range;
      const source = text.slice(start, end);
      const isValueOfPath = keys.at(-1) === "path" && isMap(ancestors.at(-2) as Node);
      if (isValueOfPath) {
        parts.declaredPaths.push({
          text: node.value,
          offset: start + Math.max(source.indexOf(node.value), 0),
          context: NO_CONTEXT,
        });
      } else if (keys.some((key) => /(?:^|_)tree$/.test(key))) {
        const lines = [...source.matchAll(/^.+$/gm)]
          .slice(1)
          .map((line) => ({ text: line[0], offset: start + line.index }));
        parts.fences.push({ language: "tree", lines, context: NO_CONTEXT });
      } else if (keys.some((key) => key.includes("hint"))) readHint(source, start, parts);
    },
  });
  return parts;
}

function readHint(source: string, offset: number, parts: DocumentParts): void {
  const contextAt = (start: number, end: number): typeof NO_CONTEXT => ({
    ...NO_CONTEXT,
    before: source.slice(0, start),
    after: source.slice(end),
    sentence: source,
  });
  for (const { 0: whole, 1: code = "", index } of source.matchAll(/`([^`]+)`/g)) {
    parts.spans.push({ text: code, offset: offset + index + 1, context: contextAt(index, index + whole.length) });
  }
  const bare = source.replace(/`[^`]+`/g, (span) => " ".repeat(span.length));
  parts.prose.push({ text: source, bare, offset, contextAt });
}
