import fc from "fast-check";
import { expect, test } from "vitest";
import { descendants, parseMarkdown } from "../../../scripts/core/formats/markdown.ts";
import { flattenDeepMarkup } from "../../../scripts/core/formats/markdown-nesting.ts";
import { FILE_LIMITS } from "../../../scripts/core/limits/files.ts";

const count = (text, type) => [...descendants(parseMarkdown(text).tree)].filter((node) => node.type === type).length;

test.each([
  ["blockquote", (depth) => `${"> ".repeat(depth)}x`],
  ["list", (depth) => `${"- ".repeat(depth)}x`],
  ["emphasis", (depth) => "*a ".repeat(depth) + "b* ".repeat(depth)],
])("a %s nests up to the limit and no further", (type, nested) => {
  expect([count(nested(10), type), count(nested(2000), type)]).toEqual([10, FILE_LIMITS.markdownNesting]);
});

test("markup within the limit is left alone, however much of it there is", () => {
  const piece = fc.constantFrom("> ", "- ", "1. ", "*a ", "b* ", "[", "](x)", "\n", "\r\n\r\n", "`", "_", "é");
  const text = fc.array(piece, { maxLength: FILE_LIMITS.markdownNesting - 1 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(text, (written) => flattenDeepMarkup(written) === written),
    { seed: 1 },
  );
  const wide = "[a](b) *c* int *p; ".repeat(2000);
  expect(flattenDeepMarkup(wide)).toBe(wide);
});
