// Which columns a view depends on, so that it falls with one that is dropped.

import type { ColumnRef, Node, RangeVar, SelectStmt } from "libpg-query";
import type { Column } from "../model.ts";
import type { PostgresState } from "./state.ts";
import { nodeAs, strings } from "./tree.ts";

/** The tables' columns that a query names, or takes with `*`. What cannot be traced to a table is left out. */
export function columnsUsed(db: PostgresState, select: SelectStmt | undefined): Column[] {
  const used = new Set<Column>();
  const visit = (tree: unknown, scopes: RangeVar[][]): void => {
    if (typeof tree !== "object" || tree === null) return;
    const inner = "fromClause" in tree ? [relationsIn((tree as SelectStmt).fromClause), ...scopes] : scopes;
    const reference = nodeAs(tree as Node, "ColumnRef");
    for (const column of reference ? resolve(db, reference, inner) : []) used.add(column);
    for (const child of Object.values(tree)) visit(child, inner);
  };
  visit(select, []);
  return [...used];
}

function relationsIn(items: readonly (Node | undefined)[] = []): RangeVar[] {
  return items.flatMap((item) => {
    const join = nodeAs(item, "JoinExpr");
    return join ? relationsIn([join.larg, join.rarg]) : (nodeAs(item, "RangeVar") ?? []);
  });
}

/** `scopes` holds the FROM clauses around the reference, innermost first. */
function resolve(db: PostgresState, { fields }: ColumnRef, scopes: readonly RangeVar[][]): Column[] {
  const parts = strings(fields);
  const name = nodeAs(fields?.at(-1), "A_Star") ? undefined : parts.pop();
  const qualifier = parts.at(-1);
  const relations = qualifier
    ? scopes
        .flat()
        .filter(({ alias, relname }) => qualifier === (alias?.aliasname ?? relname))
        .slice(0, 1)
    : (scopes[0] ?? []);
  return relations
    .flatMap((relation) => db.findTable(relation)?.columns ?? [])
    .filter((column) => name === undefined || column.name === name);
}
