import type * as Ast from "@mrleebo/prisma-ast";
import { compareText } from "../../core/collections.ts";
import {
  addPrimaryKey,
  type Column,
  type Dialect,
  keyAction,
  namesOf,
  newColumn,
  newForeignKey,
  newIndex,
  newSchema,
  newTable,
  placeOfItem,
  primaryKey,
  type Schema,
  type SourceText,
  type Table,
  type UserType,
  type Warning,
} from "../model.ts";
import { dialectNamed } from "../sql/dialect.ts";
import {
  type Attribute,
  argumentOf,
  type Block,
  documentationOf,
  listOf,
  prismaBlocks,
  textOf,
  writtenValue,
} from "./prisma-syntax.ts";
import { nativeType, scalarType } from "./prisma-types.ts";

interface Model {
  table: Table;
  fields: Ast.Field[];
  /** By field name. */
  columns: Map<string, Column>;
}

interface Context {
  dialect: Dialect | null;
  /** With `relationMode = "prisma"`, and in MongoDB, no database enforces a relation. */
  hasForeignKeys: boolean;
  models: Map<string, Model>;
  enums: Map<string, UserType>;
}

const named = (attributes: readonly Attribute[] | undefined, name: string): Attribute | undefined =>
  attributes?.find((attribute) => attribute.name === name && !attribute.group);
const mapped = (attributes: readonly Attribute[] | undefined, name = "map"): string | undefined =>
  textOf(argumentOf(named(attributes, name), "name", true));
const columnsOf = (model: Model, fields: unknown): Column[] =>
  listOf(fields).flatMap((name) => model.columns.get(name) ?? []);

export function readPrisma(sources: readonly SourceText[]): Schema {
  const warnings: Warning[] = [];
  const blocks = sources.flatMap((source) => prismaBlocks(source, warnings));
  const settings = blocks
    .flatMap((block) => (block.type === "datasource" ? block.assignments : []))
    .filter((item) => item.type === "assignment");
  const setting = (key: string): string | undefined => textOf(settings.find((item) => item.key === key)?.value);
  const provider = setting("provider") ?? "postgresql";
  const dialect = dialectNamed(provider);
  const hasForeignKeys =
    provider !== "mongodb" && (setting("relationMode") ?? setting("referentialIntegrity")) !== "prisma";
  const context: Context = { dialect, hasForeignKeys, models: new Map(), enums: new Map() };
  const schemaOf = (attributes: readonly Attribute[]): string | null =>
    dialect === "postgres" ? (mapped(attributes, "schema") ?? "public") : null;

  for (const block of blocks) {
    if (block.type === "enum") {
      const attributes = block.enumerators.filter((item) => item.type === "attribute");
      const values = block.enumerators
        .filter((item) => item.type === "enumerator")
        .map((item) => mapped(item.attributes) ?? item.name);
      context.enums.set(block.name, {
        kind: "enum",
        schema: schemaOf(attributes),
        name: mapped(attributes) ?? block.name,
        values,
      });
    } else if (block.type === "model" || block.type === "view") {
      const attributes = block.properties.filter((item) => item.type === "attribute");
      const table = newTable(schemaOf(attributes), mapped(attributes) ?? block.name, {
        kind: block.type === "view" ? "view" : "table",
        modelName: block.name,
        comment: block.documentation,
        ...block.place,
      });
      context.models.set(block.name, {
        table,
        fields: block.properties.filter((item) => item.type === "field"),
        columns: new Map(),
      });
    }
  }
  for (const block of blocks) if (block.type === "model" || block.type === "view") fillTable(context, block);
  const models = [...context.models.values()];
  const joinTables = models.flatMap((model) => model.fields.flatMap((field) => relate(context, model, field)));
  return newSchema("prisma", dialect, {
    tables: [...models.map(({ table }) => table), ...joinTables],
    types: [...context.enums.values()],
    warnings,
  });
}

function fillTable(context: Context, block: Block & (Ast.Model | Ast.View)): void {
  const model = context.models.get(block.name);
  if (!model) return;
  let comments: string[] = [];
  for (const property of block.properties) {
    if (property.type === "field" && !context.models.has(String(property.fieldType))) {
      const column = readColumn(context, property, documentationOf([...comments, property.comment]));
      model.columns.set(property.name, column);
      model.table.columns.push(column);
      for (const attribute of property.attributes ?? []) addKey(model.table, attribute, [column]);
    }
    comments = property.type === "comment" ? [...comments, property.text] : [];
  }
  for (const item of block.properties)
    if (item.type === "attribute") addKey(model.table, item, columnsOf(model, argumentOf(item, "fields", true)));
}

function readColumn({ dialect, enums }: Context, field: Ast.Field, comment: string | null): Column {
  const { fieldType, attributes } = field;
  const native = attributes?.find(({ group }) => group);
  const userType = enums.get(String(fieldType));
  let type =
    userType?.name ??
    (typeof fieldType === "string" ? scalarType(fieldType, dialect) : (textOf(fieldType.params?.[0]) ?? "unknown"));
  if (native)
    type = nativeType(
      native.name,
      (native.args ?? []).map(({ value }) => String(value)),
      dialect,
    );
  const value = argumentOf(named(attributes, "default"), "value", true);
  return newColumn(mapped(attributes) ?? field.name, type + (field.array ? "[]" : ""), {
    // Prisma Migrate leaves a list's column nullable.
    nullable: field.optional === true || field.array === true,
    default: value === undefined ? null : writtenValue(value),
    comment,
    userType,
  });
}

function addKey(table: Table, attribute: Attribute, columns: Column[]): void {
  if (attribute.group || !["id", "unique", "index", "fulltext"].includes(attribute.name) || columns.length === 0)
    return;
  const given = textOf(
    argumentOf(attribute, "map") ?? (attribute.name === "index" ? argumentOf(attribute, "name") : undefined),
  );
  if (attribute.name === "id") {
    addPrimaryKey(table, columns, given);
    return;
  }
  const unique = attribute.name === "unique";
  const method =
    attribute.name === "fulltext" ? "fulltext" : (textOf(argumentOf(attribute, "type"))?.toLowerCase() ?? "btree");
  const predicate = argumentOf(attribute, "where") === undefined ? null : "(as the schema's `where` says)";
  table.indexes.push(
    newIndex(given ?? [table.name, ...namesOf(columns), unique ? "key" : "idx"].join("_"), columns, {
      unique,
      method,
      predicate,
      ...placeOfItem(table),
    }),
  );
}

const relationName = (field: Ast.Field): string | undefined => mapped(field.attributes, "relation");

/** Adds a relation field's key. For an implicit many-to-many, one of its two ends returns the join table. */
function relate(context: Context, model: Model, field: Ast.Field): Table[] {
  const other = context.models.get(String(field.fieldType));
  if (!other) return [];
  const { table } = model;
  const relation = named(field.attributes, "relation");
  const columns = columnsOf(model, argumentOf(relation, "fields"));
  if (columns.length > 0) {
    table.foreignKeys.push(
      newForeignKey(columns, other.table, {
        name: textOf(argumentOf(relation, "map")) ?? [table.name, ...namesOf(columns), "fkey"].join("_"),
        targetColumns: columnsOf(other, argumentOf(relation, "references")),
        onDelete: keyAction(
          textOf(argumentOf(relation, "onDelete")),
          columns.every(({ nullable }) => nullable) ? "set null" : "restrict",
        ),
        onUpdate: keyAction(textOf(argumentOf(relation, "onUpdate")), "cascade"),
        inferred: !context.hasForeignKeys,
        ...placeOfItem(table),
      }),
    );
    return [];
  }
  const back = other.fields.find(
    (candidate) =>
      candidate !== field && candidate.fieldType === table.modelName && relationName(candidate) === relationName(field),
  );
  const comesFirst =
    (compareText(table.modelName ?? "", other.table.modelName ?? "") || compareText(field.name, back?.name ?? "")) < 0;
  return field.array && back?.array && comesFirst ? [joinTable(context, relationName(field), table, other.table)] : [];
}

function joinTable(context: Context, name: string | undefined, first: Table, second: Table): Table {
  const place = placeOfItem(first);
  const table = newTable(first.schema, `_${name ?? `${first.modelName}To${second.modelName}`}`, place);
  for (const [letter, target] of [
    ["A", first],
    ["B", second],
  ] as const) {
    const targetColumns = primaryKey(target);
    const column = newColumn(letter, targetColumns[0]?.type ?? "unknown");
    table.columns.push(column);
    table.foreignKeys.push(
      newForeignKey([column], target, {
        name: `${table.name}_${letter}_fkey`,
        targetColumns,
        onDelete: "cascade",
        onUpdate: "cascade",
        inferred: !context.hasForeignKeys,
        ...place,
      }),
    );
  }
  addPrimaryKey(table, table.columns, `${table.name}_AB_pkey`);
  table.indexes.push(newIndex(`${table.name}_B_index`, table.columns.slice(1), place));
  return table;
}
