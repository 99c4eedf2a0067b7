import type * as GraphQL from "graphql";
import { requirePackage } from "../../core/plugin.ts";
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

const SCALARS = new Map(
  Object.entries({
    ID: "text",
    String: "text",
    Int: "integer",
    Float: "double precision",
    Boolean: "boolean",
    DateTime: "timestamptz",
    Date: "date",
    UUID: "uuid",
    JSON: "jsonb",
    BigInt: "bigint",
  }),
);

/** Object types are tables. A field that holds one object is also a key to it. */
export function readGraphql(sources: readonly SourceText[]): Schema {
  const { parse, Kind, GraphQLError } = requirePackage<typeof GraphQL>("graphql/index.js");
  const warnings: Warning[] = [];
  const definitions = sources.flatMap(({ file, text }) => {
    try {
      return parse(text).definitions.map((node) => ({ file, node }));
    } catch (error) {
      const line = error instanceof GraphQLError ? (error.locations?.[0]?.line ?? null) : null;
      warnings.push({ file, line, message: "The file is not valid GraphQL, so it is left out" });
      return [];
    }
  });
  const roots = new Set(["Query", "Mutation", "Subscription"]);
  for (const { node } of definitions)
    if ("operationTypes" in node) for (const { type } of node.operationTypes ?? []) roots.add(type.name.value);

  const tables = new Map<string, Table>();
  const enums = new Map<string, UserType>();
  const fields: [Table, GraphQL.FieldDefinitionNode][] = [];
  for (const { file, node } of definitions) {
    if (node.kind === Kind.ENUM_TYPE_DEFINITION || node.kind === Kind.ENUM_TYPE_EXTENSION) {
      const name = node.name.value;
      const values = [...(enums.get(name)?.values ?? []), ...(node.values ?? []).map((value) => value.name.value)];
      enums.set(name, { kind: "enum", schema: null, name, values });
    } else if (
      (node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION) &&
      !roots.has(node.name.value)
    ) {
      const table =
        tables.get(node.name.value) ??
        newTable(null, node.name.value, { file, line: node.name.loc?.startToken.line ?? null });
      if ("description" in node) table.comment ??= node.description?.value ?? null;
      tables.set(table.name, table);
      for (const field of node.fields ?? []) fields.push([table, field]);
    }
  }
  for (const [table, field] of fields) {
    if (columnNamed(table, field.name.value)) continue;
    let type = field.type;
    let isList = false;
    for (; type.kind !== Kind.NAMED_TYPE; type = type.type) isList ||= type.kind === Kind.LIST_TYPE;
    const typeName = type.name.value;
    const column = newColumn(field.name.value, (SCALARS.get(typeName) ?? typeName) + (isList ? "[]" : ""), {
      nullable: field.type.kind !== Kind.NON_NULL_TYPE,
      comment: field.description?.value ?? null,
      userType: enums.get(typeName),
    });
    table.columns.push(column);
    const target = tables.get(typeName);
    if (target && !isList)
      table.foreignKeys.push(
        newForeignKey([column], target, { file: table.file, line: field.name.loc?.startToken.line ?? null }),
      );
    if (column.name === "id" && !column.nullable) addPrimaryKey(table, [column]);
  }
  const all = [...tables.values()];
  linkKeys(all);
  return newSchema("graphql", null, { tables: all, types: [...enums.values()], warnings });
}
