// Changes one value of a YAML text by its source range. Printing the document anew would lose bytes.

import { isDeepStrictEqual } from "node:util";
import { isMap, isNode, isScalar, isSeq, type Node, type Pair, stringify, type YAMLMap } from "yaml";
import { applyEdits, lineEnding, withLineEnding } from "../lines.ts";
import { dig } from "../values.ts";
import { parseYamlDocument, yamlValue } from "./yaml.ts";

export const yamlText = (value: unknown): string => stringify(value, { lineWidth: 0, aliasDuplicateObjects: false });

const nested = (path: readonly string[], value: unknown): unknown =>
  path.reduceRight((inner, key) => ({ [key]: inner }), value);

const columnOf = (text: string, offset: number): number => offset - text.slice(0, offset).search(/[^\r\n]*$/);

/** Where a node's own text ends: before the line breaks and comments that follow it. */
function endOfNode(text: string, node: Node): number {
  const last: unknown = (isMap(node) || isSeq(node)) && !node.flow ? node.items.at(-1) : undefined;
  const inner = isNode(last) ? last : ((last as Pair | undefined)?.value ?? (last as Pair | undefined)?.key);
  return isNode(inner) ? endOfNode(text, inner) : text.slice(0, node.range?.[1]).trimEnd().length;
}

const endOfLine = (text: string, offset: number): number =>
  offset + (/^[^\r\n]*/.exec(text.slice(offset))?.[0].length ?? 0);

function indented(text: string, value: unknown, column: number): string {
  return withLineEnding(
    yamlText(value)
      .trimEnd()
      .replace(/\n(?=.)/g, `\n${" ".repeat(column)}`),
    lineEnding(text),
  );
}

/** Adds an entry or an item, given as a collection of one, at the end of a block collection. */
function appendTo(text: string, collection: Node, addition: unknown): string {
  const column = columnOf(text, collection.range?.[0] ?? 0);
  const at = endOfLine(text, endOfNode(text, collection));
  return applyEdits(text, [
    { start: at, end: at, text: lineEnding(text) + " ".repeat(column) + indented(text, addition, column) },
  ]);
}

function setIn(text: string, map: YAMLMap, [key = "", ...rest]: readonly string[], value: unknown): string {
  const pair = map.items.find((item) => isScalar(item.key) && String(item.key.value) === key);
  if (!pair) {
    if (!map.flow) return appendTo(text, map, nested([key, ...rest], value));
    const at = (map.range?.[0] ?? 0) + 1;
    const entry = `${JSON.stringify(key)}: ${JSON.stringify(nested(rest, value))}${map.items.length > 0 ? ", " : ""}`;
    return applyEdits(text, [{ start: at, end: at, text: entry }]);
  }
  if (rest.length > 0 && isMap(pair.value) && pair.value.items.length > 0) return setIn(text, pair.value, rest, value);
  const start = (pair.key as Node).range?.[0] ?? 0;
  const end = endOfNode(text, isNode(pair.value) ? pair.value : (pair.key as Node));
  if (map.flow)
    return applyEdits(text, [{ start, end, text: `${JSON.stringify(key)}: ${JSON.stringify(nested(rest, value))}` }]);
  // A remark after the old value would become part of a new one that spans lines, so it moves above the key.
  const remark = text.slice(end, endOfLine(text, end)).trim();
  const column = columnOf(text, start);
  const above = remark ? remark + lineEnding(text) + " ".repeat(column) : "";
  return applyEdits(text, [
    { start, end: endOfLine(text, end), text: above + indented(text, nested([key, ...rest], value), column) },
  ]);
}

/** The text with `value` at `path`. Where it is there already, nothing changes. The top must be a mapping. */
export function setYamlValues(
  original: string,
  file: string,
  values: readonly [path: string[], value: unknown][],
): string {
  let text = original;
  let document = parseYamlDocument(text, file);
  const old = yamlValue(document, file);
  for (const [path, value] of values) {
    if (isDeepStrictEqual(dig(old, ...path), value)) continue;
    text = setIn(text, document.contents as YAMLMap, path, value);
    document = parseYamlDocument(text, file);
  }
  return text;
}

/** Adds to the list at `path`, and leaves its items as they are written. */
export function appendYamlItem(text: string, file: string, path: string[], item: unknown): string {
  const list = parseYamlDocument(text, file).getIn(path, true);
  if (!isSeq(list) || list.items.length === 0) return setYamlValues(text, file, [[path, [item]]]);
  if (!list.flow) return appendTo(text, list, [item]);
  const at = endOfNode(text, list.items.at(-1) as Node);
  return applyEdits(text, [{ start: at, end: at, text: `, ${JSON.stringify(item)}` }]);
}
