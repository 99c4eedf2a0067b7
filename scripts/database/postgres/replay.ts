import type * as PgQuery from "libpg-query";
import { lazy } from "../../core/collections.ts";
import { errorMessage } from "../../core/errors.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { LineIndex } from "../../core/lines.ts";
import { requirePackage } from "../../core/plugin.ts";
import { linkKeys, newColumn, newSchema, type Schema, type SourceText, type Table } from "../model.ts";
import { definesNothing, NOT_SQL, type Statement, splitStatements } from "../sql/split.ts";
import { alterTable } from "./alter-table.ts";
import { createIndex } from "./constraints.ts";
import { createTable } from "./create-table.ts";
import { blockStatements } from "./do-block.ts";
import { drop } from "./drop.ts";
import { alterEnum, alterPolicy, createPolicy, createRoutine, createTrigger, createType } from "./objects.ts";
import { createFromQuery, createView, unknownTypeWarnings } from "./queries.ts";
import { rename, setComment, setSchema } from "./rename.ts";
import { PostgresState, TEMPORARY } from "./state.ts";
import { isOwnAuthUsers } from "./supabase.ts";
import { type NodeKind, type NodeOf, nodeAs, nodesAs, StatementText, strings } from "./tree.ts";
import { spellType } from "./types.ts";

const loadParser = lazy(async () => {
  const parser = requirePackage<typeof PgQuery>("libpg-query");
  await parser.loadModule();
  return parser;
});

type Handlers = { [Kind in NodeKind]?: (db: PostgresState, node: NodeOf<Kind>, source: StatementText) => void };

/** Statements of other kinds, such as GRANT and CREATE SEQUENCE, change nothing that the model holds. */
const HANDLERS: Handlers = {
  CreateStmt: createTable,
  CreateForeignTableStmt(db, { base = {} }, source) {
    createTable(db, base, source);
    db.needTable(db.home(base.relation)).isVirtual = true;
  },
  AlterTableStmt: alterTable,
  IndexStmt: createIndex,
  DropStmt: drop,
  RenameStmt: rename,
  AlterObjectSchemaStmt: setSchema,
  CommentStmt: setComment,
  ViewStmt: createView,
  AlterEnumStmt: alterEnum,
  CreatePolicyStmt: createPolicy,
  AlterPolicyStmt: alterPolicy,
  CreateTrigStmt: createTrigger,
  CreateFunctionStmt: createRoutine,
  CreateEnumStmt: (db, { typeName, vals }) =>
    createType(db, strings(typeName), { kind: "enum", values: strings(vals) }),
  CreateDomainStmt: (db, { domainname, typeName }) =>
    createType(db, strings(domainname), { kind: "domain", base: spellType(typeName) }),
  CompositeTypeStmt(db, { typevar, coldeflist }) {
    const fields = nodesAs(coldeflist, "ColumnDef").map(({ colname = "", typeName }) =>
      newColumn(colname, "", db.typeOf(typeName)),
    );
    createType(db, typevar, { kind: "composite", fields });
  },
  CreateTableAsStmt(db, { into, query, objtype, if_not_exists }) {
    if (if_not_exists && db.findTable(db.home(into?.rel))) return;
    createFromQuery(
      db,
      into,
      nodeAs(query, "SelectStmt"),
      objtype === "OBJECT_MATVIEW" ? "materialized_view" : "table",
    );
  },
  SelectStmt(db, select) {
    if (select.intoClause) createFromQuery(db, select.intoClause, select, "table");
  },
  CreateSchemaStmt(db, { schemaname, authrole, schemaElts = [] }, source) {
    const schema = schemaname ?? authrole?.rolename ?? "public";
    const { searchPath } = db;
    db.schemas.add(schema);
    db.onUndo(() => Object.assign(db, { searchPath }));
    db.searchPath = [schema, ...searchPath];
    for (const element of schemaElts) apply(db, element, source);
    db.searchPath = searchPath;
  },
  VariableSetStmt(db, { name, args, kind }) {
    if (name === "search_path" || kind === "VAR_RESET_ALL")
      setSearchPath(
        db,
        nodesAs(args, "A_Const").map(({ sval }) => sval?.sval ?? ""),
      );
  },
};

function setSearchPath(db: PostgresState, names: readonly string[]): void {
  const path = names.filter((name) => !["", "$user", "pg_catalog"].includes(name));
  db.searchPath = path.length > 0 ? path : ["public"];
}

function apply(db: PostgresState, node: PgQuery.Node, source: StatementText): void {
  for (const [kind, body] of Object.entries(node)) {
    const handler = HANDLERS[kind as NodeKind] as
      | ((db: PostgresState, node: unknown, source: StatementText) => void)
      | undefined;
    handler?.(db, body, source);
  }
}

const PARSED_VERBS = new Set(["create", "alter", "drop", "comment", "do"]);
const SET_CONFIG = /^select\s+(?:pg_catalog\.)?set_config\s*\(\s*'search_path'\s*,\s*'([^']*)'/i;

const AUTH_NAME = /\bauth"?\."?(users\b|uid(?="?\s*\())/gi;

function isWorthParsing({ verb, text }: Statement): boolean {
  if (verb === "set" || verb === "reset") return /^\w+\s+(?:\w+\s+)?(?:search_path|schema|all)\b/i.test(text);
  return PARSED_VERBS.has(verb) || (verb === "select" && /^[^']*\binto\b/i.test(text));
}

function run(db: PostgresState, parser: typeof PgQuery, file: string, statement: Statement, inBlock: boolean): void {
  const { text, line } = statement;
  const applyStatement = (): void => {
    if (inBlock && statement.verb === "execute") {
      db.hasBlindSpots = true;
      db.warn("EXECUTE in a DO block builds its SQL at run time, so what it changes is not in the dictionary");
    } else if (isWorthParsing(statement)) {
      for (const node of parse(parser, text)) {
        if ("DoStmt" in node) runBlock(db, parser, file, statement, node.DoStmt);
        else apply(db, node, new StatementText(text, statement.remark));
      }
    } else if (!definesNothing(statement)) throw new Error(NOT_SQL);
    else {
      const path = SET_CONFIG.exec(text)?.[1];
      if (path !== undefined)
        setSearchPath(
          db,
          path.split(",").map((name) => name.trim().replaceAll('"', "")),
        );
    }
  };
  // A block guards its DDL with conditions, so what would be refused there is taken not to have run.
  db.attempt({ file, line }, applyStatement, inBlock);
}

function parse(parser: typeof PgQuery, text: string): PgQuery.Node[] {
  const most = DICTIONARY_LIMITS.statementCharacters;
  if (text.length > most) throw new Error(`it is longer than the limit of ${most} characters`);
  try {
    return (parser.parseSync(text).stmts ?? []).flatMap(({ stmt }) => stmt ?? []);
  } catch (error) {
    // The parser quotes the text that it stopped at. A keyword or a bracket helps; a value must not get out.
    throw new Error(errorMessage(error).replace(/ at or near "(?!(?:[A-Za-z_]{1,63}|[^\w\s'])"$)[\s\S]*/, ""));
  }
}

function runBlock(
  db: PostgresState,
  parser: typeof PgQuery,
  file: string,
  outer: Statement,
  node: PgQuery.DoStmt,
): void {
  const code = nodesAs(node.args, "DefElem").find(({ defname }) => defname === "as");
  const body = nodeAs(code?.arg, "String")?.sval ?? "";
  const firstLine = outer.line + new LineIndex(outer.text).lineAt(Math.max(outer.text.indexOf(body), 0)) - 1;
  for (const inner of blockStatements(body))
    run(db, parser, file, { ...inner, line: firstLine + inner.line - 1 }, true);
}

/** Applies the scripts in order, and gives what the catalog would then hold. */
export async function replayPostgres(scripts: Iterable<SourceText>): Promise<Schema> {
  const parser = await loadParser();
  const db = new PostgresState();
  const authNames = new Set<string>();
  for (const { file, text } of scripts) {
    // A migration may run in a session of its own, so it cannot count on an earlier file's path.
    db.searchPath = ["public"];
    for (const statement of splitStatements(text, "postgres")) {
      const warned = db.warnings.length;
      run(db, parser, file, statement, false);
      // A parse that ran out of stack leaves the module unusable until it is loaded again.
      if (db.warnings.length > warned) await parser.loadModule();
      if (!PARSED_VERBS.has(statement.verb)) continue;
      for (const [, name = ""] of statement.text.replace(/--.*/g, "").matchAll(AUTH_NAME))
        authNames.add(name.toLowerCase());
    }
  }
  for (const trigger of db.tables.flatMap(({ triggers }) => triggers))
    trigger.routine ??= db.findRoutine(trigger.functionName?.split("."), []) ?? null;
  const tables = foldPartitions(db.tables.filter(({ schema }) => schema !== TEMPORARY));
  linkKeys(tables);
  return newSchema("sql", "postgres", {
    tables,
    isSupabase: authNames.has("uid") || (authNames.has("users") && !tables.some(isOwnAuthUsers)),
    types: db.types,
    routines: db.routines,
    warnings: [...db.warnings, ...unknownTypeWarnings(db)],
  });
}

/** Moves partitions under their topmost parent, which also takes the keys that point at them. */
export function foldPartitions(tables: readonly Table[]): Table[] {
  const rootOf = (table: Table): Table => {
    const chain = new Set([table]);
    for (const { partitionOf } of chain) if (partitionOf) chain.add(partitionOf);
    return [...chain].at(-1) ?? table;
  };
  for (const table of tables) {
    if (table.partitionOf) rootOf(table).partitions.push(table);
    for (const key of table.foreignKeys) key.target = rootOf(key.target);
  }
  return tables.filter(({ partitionOf }) => !partitionOf);
}
