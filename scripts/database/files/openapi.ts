import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { LineIndex } from "../../core/lines.ts";
import { asList, asRecord, asString, asStrings, dig, isRecord } from "../../core/values.ts";
import {
  addPrimaryKey,
  columnNamed,
  linkKeys,
  newColumn,
  newForeignKey,
  newSchema,
  newTable,
  type Schema,
  type SourceText,
  type Table,
  type UserType,
  type Warning,
} from "../model.ts";

type Shape = Record<string, unknown>;

const FORMATS = new Map(
  Object.entries({
    uuid: "uuid",
    date: "date",
    "date-time": "timestamptz",
    time: "time",
    byte: "bytea",
    binary: "bytea",
    int64: "bigint",
    float: "real",
    double: "double precision",
  }),
);
const TYPES = new Map(Object.entries({ string: "text", integer: "integer", number: "numeric", boolean: "boolean" }));

/** An OpenAPI or Swagger document, or a JSON Schema, as against a sample of data. */
export function isApiDocument(value: unknown): boolean {
  const { openapi, swagger, $schema, definitions, $defs, properties } = asRecord(value);
  const isJsonSchema = String($schema).includes("json-schema.org") || asRecord(value).type === "object";
  return (
    Boolean(openapi ?? swagger ?? dig(value, "components", "schemas")) ||
    isRecord(definitions ?? $defs) ||
    (isJsonSchema && isRecord(properties))
  );
}

class ApiDocument {
  readonly unresolved = new Set<string>();
  private readonly root: unknown;
  private readonly flattened = new Map<unknown, Shape>();

  constructor(root: unknown) {
    this.root = root;
  }

  /** What a local `$ref` points at. */
  target(shape: unknown): unknown {
    const ref = asString(asRecord(shape).$ref);
    if (ref === null) return undefined;
    const path = ref
      .split("/")
      .slice(1)
      .map((part) => part.replaceAll("~1", "/").replaceAll("~0", "~").replaceAll("%20", " "));
    const found = ref.startsWith("#") ? dig(this.root, ...path) : undefined;
    if (found === undefined) this.unresolved.add(ref);
    return found;
  }

  /** What a shape is made of: its `$ref`, its `allOf`, and a choice between one shape and null. */
  parts(shape: unknown): unknown[] {
    const { allOf, oneOf, anyOf } = asRecord(shape);
    const choices = asList(oneOf ?? anyOf).filter((choice) => asRecord(choice).type !== "null");
    return [this.target(shape), ...asList(allOf), ...(choices.length === 1 ? choices : [])].filter(isRecord);
  }

  flatten(shape: unknown): Shape {
    const known = this.flattened.get(shape);
    if (known) return known;
    // A cycle meets this entry, and stops.
    this.flattened.set(shape, {});
    const layers = [...this.parts(shape).map((part) => this.flatten(part)), asRecord(shape)];
    const flat = Object.assign({}, ...layers, {
      properties: Object.assign({}, ...layers.map(({ properties }) => asRecord(properties))),
      required: layers.flatMap(({ required }) => asStrings(required)),
    });
    this.flattened.set(shape, flat);
    return flat;
  }

  /** The named table or enum that a property refers to. */
  named<T>(shape: unknown, among: ReadonlyMap<unknown, T>, depth = 0): T | undefined {
    const parts = depth < DICTIONARY_LIMITS.nesting ? this.parts(shape) : [];
    return among.get(shape) ?? (parts.length === 1 ? this.named(parts[0], among, depth + 1) : undefined);
  }
}

function scalarType({ type, format, maxLength }: Shape): string {
  const [name = "", ...others] = asStrings(type).filter((each) => each !== "null");
  if (others.length > 0 || !TYPES.has(name)) return "jsonb";
  return (
    FORMATS.get(String(format)) ??
    (name === "string" && typeof maxLength === "number" ? `varchar(${maxLength})` : (TYPES.get(name) ?? "jsonb"))
  );
}

/** Named object schemas are tables. Examples are never read. */
export function readOpenApi({ file, text }: SourceText, root: unknown, stem: string): Schema {
  const document = new ApiDocument(root);
  const { definitions, $defs, properties, title } = asRecord(root);
  const shapes = Object.entries(asRecord(dig(root, "components", "schemas") ?? definitions ?? $defs));
  if (isRecord(properties)) shapes.unshift([asString(title) ?? stem, root]);
  const lineOf = keyLines(text);
  const tables = new Map<unknown, Table>();
  const enums = new Map<unknown, UserType>();
  for (const [name, shape] of shapes) {
    const flat = document.flatten(shape);
    if (Array.isArray(flat.enum))
      enums.set(shape, {
        kind: "enum",
        schema: null,
        name,
        values: flat.enum.filter((value) => value !== null).map(String),
      });
    else if (Object.keys(asRecord(flat.properties)).length > 0)
      tables.set(
        shape,
        newTable(null, name, { file, line: lineOf.get(name) ?? null, comment: asString(asRecord(shape).description) }),
      );
  }
  for (const [shape, table] of tables) {
    const { properties: fields, required } = document.flatten(shape);
    for (const [name, property] of Object.entries(asRecord(fields))) {
      const flat = document.flatten(property);
      const isList = asStrings(flat.type).includes("array");
      const item = isList ? flat.items : property;
      const [target, userType] = [document.named(item, tables), document.named(item, enums)];
      const allowsNull =
        flat.nullable === true ||
        flat["x-nullable"] === true ||
        [flat, ...asList(flat.oneOf ?? flat.anyOf)].some((choice) => asStrings(asRecord(choice).type).includes("null"));
      const column = newColumn(
        name,
        (target?.name ?? userType?.name ?? scalarType(document.flatten(item))) + (isList ? "[]" : ""),
        {
          nullable: allowsNull || !asStrings(required).includes(name),
          default: flat.default === undefined ? null : JSON.stringify(flat.default),
          comment: asString(target ? asRecord(property).description : flat.description),
          userType,
          values: !userType && asStrings(flat.enum).length > 0 ? asStrings(flat.enum) : undefined,
          holdsEmails: flat.format === "email",
        },
      );
      table.columns.push(column);
      if (target && !isList) table.foreignKeys.push(newForeignKey([column], target, { file, line: table.line }));
    }
    const id = columnNamed(table, "id");
    if (id) {
      // An API's id identifies its object even where a request may leave it out.
      const { nullable } = id;
      addPrimaryKey(table, [id]);
      id.nullable = nullable;
    }
  }
  const all = [...tables.values()];
  linkKeys(all);
  const warnings = [...document.unresolved].map(
    (ref): Warning => ({
      file,
      line: null,
      message: `The reference ${ref} is not in this file, so what it describes is unknown`,
    }),
  );
  return newSchema("openapi", null, { tables: all, types: [...enums.values()], warnings });
}

/** The line of each key that sits directly under `schemas` or `definitions`, going by indentation. */
function keyLines(text: string): Map<string, number> {
  const found = new Map<string, number>();
  const heading = /^ {0,8}"?(?:schemas|definitions|\$defs)"?:.*\r?\n([ \t]+)/m.exec(text);
  if (!heading) return found;
  const lines = new LineIndex(text);
  for (const key of text.matchAll(new RegExp(`^${heading[1]}["']?([^\\s"':][^"':\\n]*)["']?:`, "gm"))) {
    if (key.index > heading.index && !found.has(key[1] ?? "")) found.set(key[1] ?? "", lines.lineAt(key.index));
  }
  return found;
}
