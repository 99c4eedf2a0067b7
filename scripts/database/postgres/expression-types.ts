// The type of a query's result column, where the expression alone decides it.

import type { FuncCall, Node, SelectStmt, TypeName } from "libpg-query";
import type { Column } from "../model.ts";
import { nodeAs, nodesAs, strings } from "./tree.ts";

type Typed = Pick<Column, "type" | "userType">;

export interface TypeContext {
  ofName(type: TypeName | undefined): Typed;
  ofColumn(name: string | undefined, qualifier: string | undefined): Typed | undefined;
  ofQuery(query: SelectStmt | undefined): Typed | undefined;
}

const RESULT_TYPES = new Map(
  Object.entries({
    count: "bigint",
    row_number: "bigint",
    rank: "bigint",
    now: "timestamptz",
    concat: "text",
    string_agg: "text",
    jsonb_agg: "jsonb",
    json_agg: "json",
    bool_and: "boolean",
    bool_or: "boolean",
  }),
);
const SUM_TYPES = new Map(
  Object.entries({ smallint: "bigint", integer: "bigint", bigint: "numeric", numeric: "numeric" }),
);
/** Each holds all before it. */
const NUMBERS = ["smallint", "integer", "bigint", "numeric"];
const BOOLEAN = { type: "boolean" };

const withoutSize = (type: string): string => type.replace(/\(.*\)/, "");

/** A NULL or a string takes its type from what stands beside it. */
export function isUntyped(node: Node | undefined): boolean {
  const constant = nodeAs(node, "A_Const");
  return node === undefined || Boolean(constant?.isnull || constant?.sval);
}

/** The type that the branches of a CASE, COALESCE or UNION share. Null stands for an untyped branch. */
export function commonType(branches: readonly (Typed | null | undefined)[]): Typed | undefined {
  const types = branches.filter((each) => each !== null);
  const [first] = types;
  if (types.length === 0) return { type: "text" };
  if (branches.every((each) => each?.type === first?.type)) return first;
  const bare = types.map((each) => withoutSize(each?.type ?? "unknown"));
  if (bare.every((type) => type === bare[0])) return { type: bare[0] ?? "unknown", userType: first?.userType };
  const widest = bare.every((type) => NUMBERS.includes(type)) && NUMBERS.findLast((type) => bare.includes(type));
  return widest ? { type: widest } : undefined;
}

export function expressionType(node: Node | undefined, context: TypeContext): Typed | undefined {
  if (!node) return undefined;
  const shared = (nodes: readonly (Node | undefined)[] = []): Typed | undefined =>
    commonType(nodes.map((each) => (isUntyped(each) ? null : expressionType(each, context))));
  if ("TypeCast" in node) return context.ofName(node.TypeCast.typeName);
  if ("ColumnRef" in node) {
    const [name, qualifier] = strings(node.ColumnRef.fields).reverse();
    return context.ofColumn(name, qualifier);
  }
  if ("A_Const" in node) {
    const { ival, fval, boolval } = node.A_Const;
    return { type: ival ? "integer" : fval ? "numeric" : boolval ? "boolean" : "text" };
  }
  if ("FuncCall" in node) return callType(node.FuncCall, context);
  if ("BoolExpr" in node || "NullTest" in node || "BooleanTest" in node) return BOOLEAN;
  if ("CoalesceExpr" in node) return shared(node.CoalesceExpr.args);
  if ("MinMaxExpr" in node) return shared(node.MinMaxExpr.args);
  if ("CaseExpr" in node)
    return shared([...nodesAs(node.CaseExpr.args, "CaseWhen").map(({ result }) => result), node.CaseExpr.defresult]);
  if ("SubLink" in node) {
    const { subLinkType = "", subselect } = node.SubLink;
    if (subLinkType === "EXPR_SUBLINK") return context.ofQuery(nodeAs(subselect, "SelectStmt"));
    return /^(?:EXISTS|ANY|ALL)_/.test(subLinkType) ? BOOLEAN : undefined;
  }
  if (!("A_Expr" in node) || node.A_Expr.kind === "AEXPR_NULLIF") return undefined;
  const { kind, name, lexpr, rexpr } = node.A_Expr;
  const operator = strings(name).at(-1) ?? "";
  if (kind !== "AEXPR_OP" || /^(?:[<>]=?|=|<>)$/.test(operator)) return BOOLEAN;
  const type = withoutSize(shared([lexpr, rexpr])?.type ?? "");
  return /^[-+*/%]$/.test(operator) && NUMBERS.includes(type) ? { type } : undefined;
}

function callType({ funcname, args }: FuncCall, context: TypeContext): Typed | undefined {
  const name = strings(funcname).at(-1) ?? "";
  if (name === "min" || name === "max" || name === "sum") {
    const argument = expressionType(args?.[0], context);
    const bare = withoutSize(argument?.userType?.base ?? argument?.type ?? "unknown");
    if (name === "sum") return { type: SUM_TYPES.get(bare) ?? "unknown" };
    return argument?.userType?.kind === "enum" ? argument : { type: bare === "varchar" ? "text" : bare };
  }
  const type = RESULT_TYPES.get(name);
  return type ? { type } : undefined;
}
