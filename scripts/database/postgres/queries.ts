// Views and CREATE TABLE AS: the columns that a query gives.

import type { IntoClause, Node, SelectStmt, ViewStmt } from "libpg-query";
import { listed } from "../../core/wording.ts";
import { type Column, namesOf, newColumn, type Table, type Warning } from "../model.ts";
import { commonType, expressionType, isUntyped, type TypeContext } from "./expression-types.ts";
import type { PostgresState } from "./state.ts";
import { findNodes, nodeAs, nodesAs, type StatementText, strings } from "./tree.ts";
import { columnsUsed } from "./view-columns.ts";

/** The columns of each name in a FROM clause. */
type Scope = Map<string, Column[]>;

/** The result columns that are a bare NULL or string. */
const UNTYPED = new WeakSet<Column>();
const KEYWORD_NAMES = new Map(
  Object.entries({ CoalesceExpr: "coalesce", CaseExpr: "case", A_ArrayExpr: "array", RowExpr: "row" }),
);

/** The name that PostgreSQL gives an expression with no alias. */
export function expressionName(node: Node | undefined): string | undefined {
  if (!node) return undefined;
  if ("ColumnRef" in node) return strings(node.ColumnRef.fields).at(-1);
  if ("FuncCall" in node) return strings(node.FuncCall.funcname).at(-1);
  if ("TypeCast" in node) return expressionName(node.TypeCast.arg) ?? strings(node.TypeCast.typeName?.names).at(-1);
  return KEYWORD_NAMES.get(Object.keys(node)[0] ?? "");
}

function renamed(columns: readonly Column[], aliases: readonly Node[] | undefined): Column[] {
  const names = strings(aliases);
  return columns.map(({ name, type, userType }, at) => newColumn(names[at] ?? name, type, { userType }));
}

function selectColumns(db: PostgresState, select: SelectStmt | undefined, outer: Scope = new Map()): Column[] {
  if (!select) return [];
  const named = new Map(outer);
  for (const cte of nodesAs(select.withClause?.ctes, "CommonTableExpr")) {
    named.set(
      cte.ctename ?? "",
      renamed(selectColumns(db, nodeAs(cte.ctequery, "SelectStmt"), named), cte.aliascolnames),
    );
  }
  if (select.larg) {
    const others = selectColumns(db, select.rarg, named);
    return selectColumns(db, select.larg, named).map((column, at) => {
      const sides = [column, others[at]].map((side) => (side && UNTYPED.has(side) ? null : side));
      const { type = "unknown", userType } = commonType(sides) ?? {};
      return newColumn(column.name, type, { userType });
    });
  }
  const scope: Scope = new Map();
  const all = (select.fromClause ?? []).flatMap((item) => fromColumns(db, item, named, scope));
  const context: TypeContext = {
    ofName: (type) => db.typeOf(type),
    ofColumn: (name, qualifier) => (qualifier ? scope.get(qualifier) : all)?.find((column) => column.name === name),
    ofQuery: (query) => selectColumns(db, query, named)[0],
  };
  return nodesAs(select.targetList, "ResTarget").flatMap(({ name, val }) => {
    const fields = nodeAs(val, "ColumnRef")?.fields;
    if (nodeAs(fields?.at(-1), "A_Star"))
      return fields?.length === 1 ? all : (scope.get(strings(fields).at(-1) ?? "") ?? []);
    const { type = "unknown", userType } = expressionType(val, context) ?? {};
    const column = newColumn(name ?? expressionName(val) ?? "?column?", type, { userType });
    if (isUntyped(val)) UNTYPED.add(column);
    return [column];
  });
}

function fromColumns(db: PostgresState, item: Node | undefined, named: Scope, scope: Scope): Column[] {
  const join = nodeAs(item, "JoinExpr");
  if (join) {
    const both = [join.larg, join.rarg].flatMap((side) => fromColumns(db, side, named, scope));
    const shared = strings(join.usingClause);
    return [
      ...shared.flatMap((name) => both.find((column) => column.name === name) ?? []),
      ...both.filter(({ name }) => !shared.includes(name)),
    ];
  }
  const relation = nodeAs(item, "RangeVar");
  const subquery = nodeAs(item, "RangeSubselect");
  const alias = (relation ?? subquery)?.alias;
  const own = relation
    ? (named.get(relation.relname ?? "") ?? db.findTable(relation)?.columns)
    : selectColumns(db, nodeAs(subquery?.subquery, "SelectStmt"), named);
  const columns = renamed(own ?? [], alias?.colnames);
  scope.set(alias?.aliasname ?? relation?.relname ?? "", columns);
  return columns;
}

function tablesRead(db: PostgresState, query: unknown): Table[] {
  const local = findNodes(query, "CommonTableExpr").map(({ ctename }) => ctename);
  return [
    ...new Set(
      findNodes(query, "RangeVar").flatMap((relation) =>
        local.includes(relation.relname) ? [] : (db.findTable(relation) ?? []),
      ),
    ),
  ];
}

export function createView(db: PostgresState, node: ViewStmt, source: StatementText): void {
  const select = nodeAs(node.query, "SelectStmt");
  const columns = renamed(selectColumns(db, select), node.aliases);
  const parts = { columns, reads: tablesRead(db, node.query), usesColumns: columnsUsed(db, select) };
  const home = db.home(node.view);
  const existing = db.get(...home);
  if (node.replace && existing?.kind === "view") {
    for (const [at, column] of columns.entries()) column.comment = existing.columns[at]?.comment ?? null;
    Object.assign(existing, parts);
  } else db.create(...home, { ...parts, kind: "view", remark: source.remark });
}

export function createFromQuery(
  db: PostgresState,
  into: IntoClause | undefined,
  select: SelectStmt | undefined,
  kind: Table["kind"],
): void {
  const columns = renamed(selectColumns(db, select), into?.colNames);
  const table = db.create(...db.home(into?.rel), {
    kind,
    columns,
    ...(kind !== "table" && { reads: tablesRead(db, select), usesColumns: columnsUsed(db, select) }),
  });
  if (kind === "table" && into?.rel?.relpersistence !== "t") db.madeFromQueries.add(table);
}

/** Asked at the end, since later migrations drop such tables or give their columns types. */
export function unknownTypeWarnings(db: PostgresState): Warning[] {
  return db.tables
    .filter((table) => db.madeFromQueries.has(table))
    .flatMap(({ name, columns, file, line }) => {
      const unknown = namesOf(columns.filter(({ type }) => type === "unknown"));
      if (columns.length === 0)
        return { file, line, message: `${name} is made from a query whose columns are unknown` };
      if (unknown.length === 0) return [];
      return { file, line, message: `${name} is made from a query, so the type of ${listed(unknown, 5)} is unknown` };
    });
}
