import type { Node } from "oxc-parser";
import { UserError } from "../../core/errors.ts";
import { LineIndex } from "../../core/lines.ts";
import { dialectOf, scriptParser } from "../../scan/parsers/oxc.ts";
import {
  addPrimaryKey,
  type Column,
  columnsToLink,
  type Dialect,
  keyAction,
  linkKeys,
  namesOf,
  newForeignKey,
  newIndex,
  newSchema,
  newTable,
  type Place,
  type Policy,
  placeOfItem,
  type Schema,
  type SourceText,
  type Table,
  type UserType,
  type Warning,
} from "../model.ts";
import { dialectNamed } from "../sql/dialect.ts";
import { drizzleColumn } from "./drizzle-columns.ts";
import {
  type Call,
  chainOf,
  type Expression,
  entries,
  items,
  literal,
  type Module,
  ownHelper,
  resolve,
  returned,
  sourceOf,
  sqlOf,
} from "./drizzle-syntax.ts";

interface Declared {
  table: Table;
  dialect: Dialect;
  call: Call;
  /** By property name, with the calls of each builder chain. */
  columns: Map<string, { column: Column; calls: Call[] }>;
}

/** By the expression that made each. */
type Tables = Map<Node, Declared>;

const placeOf = ({ node, module }: Expression): Place => ({ file: module.file, line: module.lines.lineAt(node.start) });

export async function readDrizzle(sources: readonly SourceText[], usesSnakeCase = false): Promise<Schema> {
  const warnings: Warning[] = [];
  const tables: Tables = new Map();
  const enums = new Map<Node, UserType>();
  for (const module of await parseModules(sources, warnings)) {
    for (const [modelName, node] of module.values) declare({ node, module }, modelName, tables, enums);
  }
  for (const { table, dialect, call, columns } of tables.values()) {
    const warn = (value: Expression): unknown =>
      warnings.push({
        ...placeOf(value),
        message: `Some columns of ${table.name} are made at run time or in a file that was not read, so they are left out`,
      });
    for (const [key, value] of entries(call.args[1], warn)) {
      const read = drizzleColumn({ dialect, usesSnakeCase, enums }, key, value);
      if (read) columns.set(key, read);
      else warn(value);
    }
    table.columns = [...columns.values()].map(({ column }) => column);
  }
  const externals = new Map<string, Table>();
  for (const declared of tables.values()) {
    for (const { column, calls } of declared.columns.values())
      addColumnKeys(declared.table, column, calls, (value) => targetOf([value], declared, tables, externals));
    for (const extra of items(declared.call.args[2]))
      addExtra(declared, chainOf(resolve(extra)).calls, (values) => targetOf(values, declared, tables, externals));
  }
  const all = [...tables.values()].map(({ table }) => table);
  linkKeys(all);
  return newSchema("drizzle", [...tables.values()][0]?.dialect ?? "postgres", {
    tables: all,
    types: [...enums.values()],
    warnings,
  });
}

async function parseModules(sources: readonly SourceText[], warnings: Warning[]): Promise<Module[]> {
  const parse = await scriptParser();
  if (!parse)
    throw new UserError("the TypeScript parser does not load on this platform", {
      remedy: "Pass the SQL that drizzle-kit generates",
    });
  const all: Module[] = [];
  for (const { file, text } of sources) {
    const module: Module = { file, text, lines: new LineIndex(text), values: new Map(), imports: new Map(), all };
    const parsed = parse(text, dialectOf(file));
    if (!parsed || parsed.error)
      warnings.push({
        file,
        line: module.lines.lineAt(parsed?.error?.offset ?? 0),
        message: "The file has a syntax error, so its tables may be missing",
      });
    for (const statement of parsed?.program.body ?? []) {
      const node =
        statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration"
          ? statement.declaration
          : statement;
      if (node?.type === "FunctionDeclaration" && node.id) module.values.set(node.id.name, node);
      else if (node?.type === "CallExpression") module.values.set("default", node);
      else if (node?.type === "VariableDeclaration") {
        for (const { id, init } of node.declarations)
          if (id.type === "Identifier" && init) module.values.set(id.name, init);
      } else if (node?.type === "ImportDeclaration") {
        for (const item of node.specifiers)
          if (item.type === "ImportSpecifier" && item.imported.type === "Identifier")
            module.imports.set(item.local.name, item.imported.name);
      }
    }
    all.push(module);
  }
  return all;
}

/** Knows `pgTable(…)`, `pgSchema("s").table(…)` through a constant, a table creator's function, and enums. */
function declare(value: Expression, modelName: string, tables: Tables, enums: Map<Node, UserType>): void {
  const chain = chainOf(value);
  const [call] = chain.calls;
  let name = literal(call?.args[0]);
  if (!call || name === undefined) return;
  const origin = chain.root ? resolve(chain.root) : ownHelper(value, chain);
  const [maker] = origin ? chainOf(origin).calls : [];
  const family = call.name === "withRLS" && chain.root ? sourceOf(chain.root) : call.name;
  const dialect = dialectNamed(/^(\w+?)(?:Table|TableCreator|Schema|Enum)$/.exec(maker?.name ?? family)?.[1]);
  if (!dialect) return;
  const schema =
    dialect === "postgres" ? ((maker?.name.endsWith("Schema") ? literal(maker.args[0]) : undefined) ?? "public") : null;
  if (call.name === "pgEnum" || call.name === "enum") {
    enums.set(value.node, {
      kind: "enum",
      schema,
      name,
      values: items(call.args[1]).flatMap((item) => literal(item) ?? []),
    });
    return;
  }
  const creator = maker?.name.endsWith("TableCreator") ? maker.args[0] : undefined;
  if (!creator && !/[tT]able$/.test(family)) return;
  const template = creator && returned(creator).node;
  if (template?.type === "TemplateLiteral") name = template.quasis.map((part) => part.value.cooked).join(name);
  const rlsEnabled = chain.calls.some((each) => each.name === "enableRLS" || each.name === "withRLS");
  tables.set(value.node, {
    table: newTable(schema, name, { modelName, rlsEnabled, ...placeOf(value) }),
    dialect,
    call,
    columns: new Map(),
  });
}

interface Target {
  target: Table;
  targetColumns: Column[];
}

/** Where references such as `users.id` point. One through the callback's parameter is the table's own. */
function targetOf(
  references: readonly Expression[],
  own: Declared,
  tables: Tables,
  externals: Map<string, Table>,
): Target {
  const found: Target = { target: own.table, targetColumns: [] };
  for (const { node, module } of references.map(returned)) {
    if (node.type !== "MemberExpression" || node.property.type !== "Identifier") continue;
    const owner = node.object.type === "MemberExpression" ? node.object.property : node.object;
    const name = sourceOf({ node: owner, module });
    const declared =
      tables.get(resolve({ node: owner, module }).node) ??
      [...tables.values()].find(({ table }) => table.modelName === name) ??
      (module.imports.has(name) ? undefined : own);
    if (!declared && !externals.has(name))
      externals.set(
        name,
        name === "authUsers"
          ? newTable("auth", "users", { external: true })
          : newTable(own.table.schema, name, { external: true }),
      );
    found.target = declared?.table ?? externals.get(name) ?? own.table;
    const column = declared?.columns.get(node.property.name)?.column;
    found.targetColumns.push(...(column ? [column] : columnsToLink([node.property.name])));
  }
  return found;
}

function addForeignKey(
  table: Table,
  columns: Column[],
  { target, targetColumns }: Target,
  setting: (name: string) => string | undefined,
): void {
  const name =
    setting("name") ?? [table.name, ...namesOf(columns), target.name, ...namesOf(targetColumns), "fk"].join("_");
  table.foreignKeys.push(
    newForeignKey(columns, target, {
      name,
      targetColumns,
      onDelete: keyAction(setting("onDelete")),
      onUpdate: keyAction(setting("onUpdate")),
      ...placeOfItem(table),
    }),
  );
}

function addColumnKeys(
  table: Table,
  column: Column,
  calls: readonly Call[],
  findTarget: (reference: Expression) => Target,
): void {
  for (const { name, args } of calls) {
    if (name === "primaryKey") addPrimaryKey(table, [column]);
    else if (name === "unique")
      table.indexes.push(
        newIndex(literal(args[0]) ?? `${table.name}_${column.name}_unique`, [column], {
          constraint: "unique",
          ...placeOfItem(table),
        }),
      );
    else if (name === "references" && args[0])
      addForeignKey(table, [column], findTarget(args[0]), (key) => literal(entries(args[1]).get(key)));
  }
}

/** One item of a table's third argument: an index, key, check or policy. */
function addExtra(
  { table, columns }: Declared,
  calls: readonly Call[],
  findTarget: (references: readonly Expression[]) => Target,
): void {
  const [{ name: kind, args } = { name: "", args: [] }] = calls;
  const argsOf = (name: string): Expression[] => calls.find((call) => call.name === name)?.args ?? [];
  const columnOf = (value: Expression): Column | null =>
    columns.get(/^\w+\.(\w+)/.exec(sourceOf(value))?.[1] ?? "")?.column ?? null;
  const columnsOf = (values: readonly Expression[]): Column[] => values.flatMap((value) => columnOf(value) ?? []);
  const options = entries(args.at(-1));
  const name = literal(args[0]) ?? literal(options.get("name"));
  if (kind === "primaryKey")
    addPrimaryKey(table, columnsOf(options.has("columns") ? items(options.get("columns")) : args), name);
  else if (kind === "check") table.checks.push({ name: name ?? null, expression: sqlOf(args[1]), reads: [] });
  else if (kind === "foreignKey") {
    addForeignKey(
      table,
      columnsOf(items(options.get("columns"))),
      findTarget(items(options.get("foreignColumns"))),
      (key) => literal(options.get(key) ?? argsOf(key)[0]),
    );
  } else if (["index", "uniqueIndex", "unique"].includes(kind)) {
    const parts = [...argsOf("on"), ...argsOf("onOnly"), ...argsOf("using").slice(1)];
    const keys = parts.map((part) => ({
      column: columnOf(part),
      text: columnOf(part) ? (sourceOf(part).includes(".desc(") ? "DESC" : "") : sqlOf(part),
    }));
    const fallback = [table.name, ...namesOf(columnsOf(parts)), kind === "unique" ? "unique" : "index"].join("_");
    table.indexes.push(
      newIndex(name ?? fallback, [], {
        keys,
        unique: kind !== "index",
        constraint: kind === "unique" ? "unique" : null,
        method: literal(argsOf("using")[0]) ?? "btree",
        predicate: sqlOf(argsOf("where")[0]) || null,
        ...placeOfItem(table),
      }),
    );
  } else if (kind === "pgPolicy") {
    const to = options.get("to");
    const roles = (to && items(to).length === 0 ? [to] : items(to)).map(
      (role) => literal(role) ?? sourceOf(role).replace(/^(anon|authenticated)Role$/, "$1"),
    );
    const command = (literal(options.get("for")) ?? "all") as Policy["command"];
    table.rlsEnabled = true;
    table.policies.push({
      name: name ?? "",
      command,
      roles: roles.length > 0 ? roles : ["public"],
      permissive: literal(options.get("as")) !== "restrictive",
      using: sqlOf(options.get("using")) || null,
      withCheck: sqlOf(options.get("withCheck")) || null,
      ...placeOfItem(table),
    });
  }
}
