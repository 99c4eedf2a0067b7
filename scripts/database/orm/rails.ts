import { singularOf } from "../../core/inflect.ts";
import { type SyntaxNode, treeParser } from "../../scan/parsers/tree-sitter.ts";
import { Catalog, Refusal } from "../catalog.ts";
import {
  addPrimaryKey,
  type Column,
  columnNamed,
  columnsToLink,
  type Dialect,
  keyAction,
  linkKeys,
  namesOf,
  newColumn,
  newForeignKey,
  newIndex,
  newSchema,
  type Schema,
  type SourceText,
  type Table,
  type UserType,
} from "../model.ts";
import { railsType } from "./rails-types.ts";

interface Call {
  name: string;
  line: number;
  args: SyntaxNode[];
  options: Map<string, SyntaxNode>;
  /** The calls in its block. */
  body: Call[];
}

interface Context {
  db: Catalog;
  dialect: Dialect;
  isRails7: boolean;
  types: UserType[];
}

const children = (node: SyntaxNode | null | undefined): SyntaxNode[] =>
  (node?.namedChildren ?? []).filter((child): child is SyntaxNode => child !== null && child.type !== "comment");

function pairsOf(nodes: readonly SyntaxNode[]): Map<string, SyntaxNode> {
  return new Map(
    nodes.flatMap((node) => {
      const [key, value] = node.type === "pair" ? children(node) : [];
      return key && value ? [[textOf(key) ?? "", value] as const] : [];
    }),
  );
}

function callsIn(parent: SyntaxNode | null | undefined): Call[] {
  return children(parent)
    .filter(({ type }) => type === "call")
    .map((node) => {
      const args = children(node.childForFieldName("arguments"));
      const body = callsIn(node.childForFieldName("block")?.childForFieldName("body"));
      return {
        name: node.childForFieldName("method")?.text ?? "",
        line: node.startPosition.row + 1,
        args: args.filter(({ type }) => type !== "pair"),
        options: pairsOf(args),
        body,
      };
    });
}

/** A string or symbol's value, or any other literal as written. */
function textOf(node: SyntaxNode | undefined): string | undefined {
  if (node?.type === "string")
    return node.text.slice(1, -1).replace(/\\(.)/g, (_, escaped: string) => (escaped === "n" ? "\n" : escaped));
  return node?.text.replace(/^:/, "");
}

const listOf = (node: SyntaxNode | undefined): string[] =>
  (node?.type.endsWith("array") ? children(node) : [node]).flatMap((item) => textOf(item) ?? []);

function dialectOfDump(text: string): Dialect | undefined {
  if (/\benable_extension\b|\bt\.(?:jsonb|uuid|inet|citext)\b|\bcreate_enum\b/.test(text)) return "postgres";
  return /\bcharset: |ENGINE=|\bunsigned: true/.test(text) ? "mysql" : undefined;
}

/** Reads `schema.rb` from its syntax tree. `configured` is the adapter that database.yml names. */
export async function readRails({ file, text }: SourceText, configured: Dialect | null): Promise<Schema> {
  const dialect = dialectOfDump(text) ?? configured ?? "postgres";
  const context: Context = {
    db: new Catalog(),
    dialect,
    isRails7: Number(/Schema\[(\d+)/.exec(text)?.[1]) >= 7,
    types: [],
  };
  const { db } = context;
  const isWhole = (await treeParser("ruby"))(text, (root) => {
    for (const call of callsIn(root).flatMap((outer) => (outer.name === "define" ? outer.body : [outer])))
      db.attempt({ file, line: call.line }, () => apply(context, call));
    return !root.hasError;
  });
  if (!isWhole)
    db.warnings.push({ file, line: null, message: "The file is not valid Ruby throughout, so tables may be missing" });
  const { tables } = db;
  linkKeys(tables);
  return newSchema("rails", dialect, { tables, types: context.types, warnings: db.warnings });
}

function split({ dialect }: Context, node: SyntaxNode | undefined): [schema: string | null, name: string] {
  const [name = "", schema = "public"] = (textOf(node) ?? "").split(".").reverse();
  return [dialect === "postgres" ? schema : null, name];
}

function apply(context: Context, call: Call): void {
  const { db } = context;
  const [schema, name] = split(context, call.args[0]);
  const rest = { ...call, args: call.args.slice(1) };
  if (call.name === "create_table") fillTable(context, db.create(schema, name), call);
  else if (call.name === "create_enum")
    context.types.push({ kind: "enum", schema, name, values: listOf(call.args[1]) });
  else if (call.name === "create_view") {
    db.create(schema, name, {
      kind: call.options.has("materialized") ? "materialized_view" : "view",
      remark: "Its columns are not in schema.rb.",
    });
  } else if (call.name.startsWith("add_")) {
    const table = db.get(schema, name);
    if (!table) throw new Refusal(`table ${name} does not exist`);
    if (call.name === "add_foreign_key") addForeignKey(context, table, rest);
    else if (table.kind === "table") addMember(context, table, { ...rest, name: call.name.slice("add_".length) });
  }
}

function fillTable(context: Context, table: Table, { options, body }: Call): void {
  const id = options.get("id");
  const key = options.get("primary_key");
  const keyNames = key ? listOf(key) : textOf(id) === "false" ? [] : ["id"];
  table.comment = textOf(options.get("comment")) ?? null;
  if (textOf(id) !== "false" && !key?.type.endsWith("array")) {
    const idOptions =
      id?.type === "hash" ? pairsOf(children(id)) : new Map([...options].filter(([name]) => name !== "comment"));
    const type =
      textOf(id?.type === "hash" ? idOptions.get("type") : id) ?? (context.dialect === "sqlite" ? "integer" : "bigint");
    const column = readColumn(context, keyNames[0] ?? "id", type, idOptions);
    table.columns.push({
      ...column,
      generated: /int|serial/.test(type) && !idOptions.has("default") ? "identity" : null,
    });
  }
  for (const call of body) addMember(context, table, call);
  const columns = keyNames.flatMap((name) => columnNamed(table, name) ?? []);
  if (columns.length > 0) addPrimaryKey(table, columns);
}

function addMember(context: Context, table: Table, { name: kind, args, options, line }: Call): void {
  const option = (name: string): string | undefined => textOf(options.get(name));
  if (kind === "check_constraint")
    table.checks.push({ name: option("name") ?? null, expression: textOf(args[0]) ?? "", reads: [] });
  else if (kind === "index" || kind === "unique_constraint" || kind === "exclusion_constraint") {
    // One string is SQL, which may list several columns and expressions.
    const parts = args[0]?.type === "string" ? (textOf(args[0]) ?? "").split(/, (?![^(]*\))/) : listOf(args[0]);
    const keys = parts.map((part) => {
      const [first = "", ...modifiers] = part.split(" ");
      const column = columnNamed(table, part) ?? columnNamed(table, first) ?? null;
      const settings = ["order", "opclass", "length"].flatMap(
        (name) =>
          textOf(
            options.get(name)?.type === "hash" ? pairsOf(children(options.get(name))).get(first) : options.get(name),
          ) ?? [],
      );
      return { column, text: column ? [...(column.name === part ? [] : modifiers), ...settings].join(" ") : part };
    });
    const constraint = kind === "index" ? null : kind === "unique_constraint" ? "unique" : "exclusion";
    const name = option("name") ?? `index_${table.name}_on_${parts.join("_and_")}`;
    const included = listOf(options.get("include")).flatMap((part) => columnNamed(table, part) ?? []);
    table.indexes.push(
      newIndex(name, [], {
        keys,
        included,
        constraint,
        unique: constraint === "unique" || option("unique") === "true",
        method: option("using") ?? option("type") ?? "btree",
        predicate: option("where") ?? null,
        file: table.file,
        line,
      }),
    );
  } else if (kind === "timestamps") {
    for (const name of ["created_at", "updated_at"])
      table.columns.push({ ...readColumn(context, name, "datetime", options), nullable: option("null") === "true" });
  } else if (args[0]) {
    const type =
      kind === "column"
        ? textOf(args[1])
        : kind === "virtual"
          ? option("type")
          : kind === "enum"
            ? option("enum_type")
            : kind;
    table.columns.push(readColumn(context, textOf(args[0]) ?? "", type ?? "unknown", options));
  }
}

function readColumn(
  { dialect, isRails7, types }: Context,
  name: string,
  type: string,
  options: ReadonlyMap<string, SyntaxNode>,
): Column {
  const option = (key: string): string | undefined => textOf(options.get(key));
  const value = options.get("default");
  const written =
    value?.type === "lambda"
      ? textOf(value.descendantsOfType("string")[0] ?? undefined)
      : value?.type === "string"
        ? `'${textOf(value)}'`
        : value?.text;
  return newColumn(name, railsType(type, option, dialect, isRails7), {
    nullable: option("null") !== "false",
    default: written === undefined || written === "nil" ? null : written,
    comment: option("comment") ?? null,
    generated: option("as") ?? null,
    userType: types.find((candidate) => candidate.name === type),
  });
}

function addForeignKey(context: Context, table: Table, { args, options }: Call): void {
  const target = context.db.reference(...split(context, args[0]));
  const names = options.has("column") ? listOf(options.get("column")) : [`${singularOf(target.name)}_id`];
  const columns = names.flatMap((name) => columnNamed(table, name) ?? []);
  if (namesOf(columns).length < names.length)
    throw new Refusal(`column ${names.join(", ")} of ${table.name} does not exist`);
  const action = (name: string): string | undefined => textOf(options.get(name))?.replace("nullify", "set null");
  table.foreignKeys.push(
    newForeignKey(columns, target, {
      name: textOf(options.get("name")) ?? null,
      targetColumns: columnsToLink(listOf(options.get("primary_key"))),
      onDelete: keyAction(action("on_delete")),
      onUpdate: keyAction(action("on_update")),
      ...context.db.place,
    }),
  );
}
