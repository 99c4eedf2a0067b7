import type * as Ast from "@mrleebo/prisma-ast";
import { lazy } from "../../core/collections.ts";
import { LineIndex } from "../../core/lines.ts";
import { requirePackage } from "../../core/plugin.ts";
import { asList, asRecord } from "../../core/values.ts";
import type { Place, SourceText, Warning } from "../model.ts";

export type Block = Ast.Block & { place: Place; documentation: string | null };

const loadParser = lazy(() => {
  const { PrismaParser, VisitorClassFactory, getSchema } = requirePackage<typeof Ast>("@mrleebo/prisma-ast");
  const parser = new PrismaParser({ nodeLocationTracking: "none" });
  const visitor = new (VisitorClassFactory(parser))(parser);
  return (text: string) => getSchema(text, { parser, visitor }).list;
});

const BLOCK_START = /^(?:[ \t]*\/\/\/.*\n)*([ \t]*(model|view|enum|type|datasource|generator)[ \t]+(\S+)[ \t]*\{)/gm;

/** Parses block by block, so that a bad one costs only itself. */
export function prismaBlocks({ file, text: written }: SourceText, warnings: Warning[]): Block[] {
  const text = written
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00a0", " ")
    .replace(/(?<=\S|^)[ \t]+$/gm, "");
  const lines = new LineIndex(text);
  const starts = [...text.matchAll(BLOCK_START)];
  return starts.flatMap(({ 0: whole, 1: head = "", 2: kind, 3: name, index }, at) => {
    if (kind === "generator") return [];
    const start = index + whole.length - head.length;
    const place = { file, line: lines.lineAt(start) };
    try {
      const [block] = loadParser()(`${text.slice(start, starts[at + 1]?.index).trim()}\n`);
      return block ? [{ ...block, place, documentation: documentationOf(text.slice(index, start).split("\n")) }] : [];
    } catch {
      warnings.push({ ...place, message: `The ${kind} ${name} is not valid Prisma, so it is left out` });
      return [];
    }
  });
}

/** The text of the `///` comments among these. */
export function documentationOf(comments: readonly (string | undefined)[]): string | null {
  return comments.flatMap((comment) => /^\s*\/\/\/(.*)/.exec(comment ?? "")?.[1]?.trim() ?? []).join("\n") || null;
}

export type Attribute = Ast.Attribute | Ast.BlockAttribute;

/** An argument by its key, or with `isFirst` also the first one that has no key. */
export function argumentOf(attribute: Attribute | undefined, key: string, isFirst = false): unknown {
  const values = (attribute?.args ?? []).map(({ value }) => value);
  const keyed = values.map(asRecord).find((value) => value.type === "keyValue" && value.key === key);
  return keyed?.value ?? (isFirst ? values.find((value) => asRecord(value).type !== "keyValue") : undefined);
}

/** A string without its quotes, or the name of an identifier or call. */
export function textOf(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  return typeof value === "object"
    ? textOf(asRecord(value).name)
    : String(value).replace(/^"(.*)"$/s, (_, inner: string) => inner.replace(/\\(["\\])/g, "$1"));
}

export const listOf = (value: unknown): string[] =>
  asList(asRecord(value).args ?? value).flatMap((item) => textOf(item) ?? []);

/** A default value as the schema writes it. */
export function writtenValue(value: unknown): string {
  const { type, name, params, args } = asRecord(value);
  if (type === "function")
    return name === "dbgenerated"
      ? (textOf(asList(params)[0]) ?? "dbgenerated()")
      : `${name}(${asList(params).map(writtenValue).join(", ")})`;
  if (type === "array") return `[${asList(args).map(writtenValue).join(", ")}]`;
  return String(value).startsWith('"') ? `'${textOf(value)}'` : String(value);
}
