import { isAlias, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap } from "yaml";
import { UserError } from "../../core/errors.ts";
import { parseYamlDocument } from "../../core/formats/yaml.ts";
import { CI_LIMITS } from "../../core/limits/ci-audit.ts";
import type { Source } from "../source.ts";
import { blankSpareDocuments, joinUnderIndented } from "./leniency.ts";
import { itemsAt, type Node, type Pair, pairsOf, Scalar, type ScalarStyle } from "./nodes.ts";

export interface YamlFile {
  root: Node;
  /** Each `<<`, which GitHub does not take. */
  mergeKeys: Scalar[];
}

const STYLES: Record<string, ScalarStyle> = {
  QUOTE_SINGLE: "single",
  QUOTE_DOUBLE: "double",
  BLOCK_LITERAL: "block",
  BLOCK_FOLDED: "block",
};

/** Throws a `UserError` with the line. Aliases and merges are resolved here, within a budget. */
export function parseYamlSource(source: Source): YamlFile {
  const builder = new TreeBuilder(source);
  return { root: builder.build(parseLeniently(source), 0, 0, false), mergeKeys: builder.mergeKeys };
}

function parseLeniently(source: Source): ParsedNode | null {
  let text: string | null = blankSpareDocuments(source.text.replace(/\r(?!\n)/g, "\n"));
  let firstError: UserError | undefined;
  for (let tries = 0; text !== null && tries <= CI_LIMITS.forgivenIndents; tries++) {
    try {
      return parseYamlDocument(text, source.path, { merge: false, uniqueKeys: false, schema: "core" }).contents;
    } catch (error) {
      if (error instanceof RangeError) throw new UserError("is nested too deeply", { file: source.path });
      if (!(error instanceof UserError)) throw error;
      firstError ??= error;
      text = joinUnderIndented(text, error.fault.line ?? 1);
    }
  }
  throw firstError;
}

class TreeBuilder {
  readonly mergeKeys: Scalar[] = [];
  private readonly anchors = new Map<string, { node: Node; weight: number; height: number }>();
  private weight = 0;
  private deepest = 0;

  constructor(private readonly source: Source) {}

  /** `near` stands in for the place of a value that was left out. */
  build(parsed: ParsedNode | null, near: number, depth: number, isInFlow: boolean): Node {
    const offset = parsed?.range[0] ?? near;
    if (isAlias(parsed)) {
      const anchor = this.anchors.get(parsed.source);
      if (!anchor) throw this.refusal("has a YAML alias that is undefined or contains itself", offset);
      this.spend(anchor.weight, depth + anchor.height, offset);
      return anchor.node;
    }
    const [weightBefore, deepestBefore] = [this.weight, this.deepest];
    this.deepest = depth;
    this.spend(1, depth, offset);
    const node = this.convert(parsed, offset, depth, isInFlow);
    if (parsed?.anchor) {
      this.anchors.set(parsed.anchor, { node, weight: this.weight - weightBefore, height: this.deepest - depth });
    }
    this.deepest = Math.max(this.deepest, deepestBefore);
    return node;
  }

  private convert(parsed: ParsedNode | null, offset: number, depth: number, isInFlow: boolean): Node {
    const { source } = this;
    if (isMap(parsed)) {
      const pairs = this.pairs(parsed as YAMLMap.Parsed, depth);
      return { kind: "mapping", source, offset, pairs, isFlow: Boolean(parsed.flow), isShared: Boolean(parsed.anchor) };
    }
    if (isSeq(parsed)) {
      const items = parsed.items.map((item) => this.build(item as ParsedNode, offset, depth + 1, Boolean(parsed.flow)));
      return { kind: "list", source, offset, items, isReference: parsed.tag === "!reference" };
    }
    if (!isScalar(parsed)) return new Scalar(source, offset, offset, "", null, "plain");
    const text = parsed.value === null ? "" : (parsed.source ?? String(parsed.value));
    const scalar = new Scalar(
      source,
      offset,
      parsed.range[1],
      text,
      parsed.value,
      STYLES[parsed.type ?? ""] ?? "plain",
    );
    scalar.isInFlow = isInFlow;
    this.spend(Math.floor(text.length / 100), depth, offset);
    return scalar;
  }

  private pairs(map: YAMLMap.Parsed, depth: number): Pair[] {
    const own: Pair[] = [];
    const merged: Pair[][] = [];
    for (const item of map.items) {
      const key = this.build(item.key, map.range?.[0] ?? 0, depth + 1, Boolean(map.flow));
      const value = this.build(item.value, key.offset, depth + 1, Boolean(map.flow));
      if (key.kind !== "scalar") continue;
      if (key.text === "<<" && key.style === "plain") {
        this.mergeKeys.push(key);
        merged.push(...itemsAt(value).map(pairsOf));
      } else own.push({ key, value });
    }
    if (merged.length === 0) return own;
    const taken = new Set(own.map(({ key }) => key.text));
    return [...merged.flat().filter(({ key }) => !taken.has(key.text) && taken.add(key.text)), ...own];
  }

  private spend(weight: number, depth: number, offset: number): void {
    this.weight += weight;
    this.deepest = Math.max(this.deepest, depth);
    if (depth > CI_LIMITS.nesting) throw this.refusal(`is nested more than ${CI_LIMITS.nesting} levels deep`, offset);
    if (this.weight > CI_LIMITS.expandedValues) {
      throw this.refusal(`expands to more than ${CI_LIMITS.expandedValues} values through its aliases`, offset);
    }
  }

  private refusal(reason: string, offset: number): UserError {
    return new UserError(reason, { file: this.source.path, line: this.source.lineAt(offset) });
  }
}
