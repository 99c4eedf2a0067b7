import type { Node } from "oxc-parser";
import { snakeCase } from "../../core/inflect.ts";
import { type Column, type Dialect, newColumn, type UserType } from "../model.ts";
import { respellType } from "../postgres/types.ts";
import {
  type Call,
  chainOf,
  type Expression,
  entries,
  items,
  literal,
  ownHelper,
  resolve,
  returned,
  sqlOf,
} from "./drizzle-syntax.ts";

export interface ColumnContext {
  dialect: Dialect;
  /** Drizzle's `casing: "snake_case"`, for columns that give no name. */
  usesSnakeCase: boolean;
  /** By the expression that made each. */
  enums: ReadonlyMap<Node, UserType>;
}

const SERIALS = new Map(Object.entries({ serial: "integer", smallserial: "smallint", bigserial: "bigint" }));

/** The column that a builder chain describes, and the chain's calls, which also hold its keys. */
export function drizzleColumn(
  context: ColumnContext,
  key: string,
  value: Expression,
): { column: Column; calls: Call[] } | null {
  const expression = resolve(value);
  const chain = chainOf(expression);
  const [first, ...modifiers] = chain.calls;
  if (!first) return null;
  const helper = ownHelper(expression, chain);
  const userType = helper && context.enums.get(helper.node);
  // A helper such as `const id = () => uuid("id").primaryKey()` lends its own chain.
  const lent = helper?.node.type.includes("Function") ? chainOf(returned(helper)).calls : [];
  const builder = lent[0] ?? first;
  const calls = [...lent.slice(1), ...modifiers];
  const call = (name: string): Call | undefined => calls.find((candidate) => candidate.name === name);

  const name = literal(builder.args[0]) ?? literal(first.args[0]) ?? (context.usesSnakeCase ? snakeCase(key) : key);
  const options = entries(builder.args.at(-1));
  const listed = builder.name === "mysqlEnum" ? builder.args.at(-1) : options.get("enum");
  const values = listed && items(listed).flatMap((item) => literal(item) ?? []);
  const type = userType?.name ?? customType(helper) ?? builtInType(context.dialect, builder.name, options, values);
  const isIdentity =
    SERIALS.has(builder.name) ||
    calls.some((each) => /^autoincrement$|AsIdentity$/.test(each.name)) ||
    entries(call("primaryKey")?.args[0]).has("autoIncrement");
  const column = newColumn(name, type + (call("array") ? "[]" : ""), {
    nullable: !call("notNull") && !isIdentity,
    default: call("defaultNow")
      ? "now()"
      : call("defaultRandom")
        ? "gen_random_uuid()"
        : sqlOf(call("default")?.args[0]) || null,
    generated: isIdentity ? "identity" : sqlOf(call("generatedAlwaysAs")?.args[0]) || null,
    userType,
    values: values?.length ? values : undefined,
  });
  return { column, calls };
}

function customType(helper: Expression | undefined): string | undefined {
  const [maker] = helper ? chainOf(helper).calls : [];
  if (maker?.name !== "customType") return undefined;
  const dataType = entries(maker.args[0]).get("dataType");
  return (dataType && literal(returned(dataType))) ?? "unknown";
}

function builtInType(
  dialect: Dialect,
  builder: string,
  options: ReadonlyMap<string, Expression>,
  values: readonly string[] = [],
): string {
  if (builder === "mysqlEnum") return `enum(${values.map((value) => `'${value}'`).join(",")})`;
  if (builder === "serial" && dialect === "mysql") return "bigint unsigned";
  const option = (name: string): string | undefined => literal(options.get(name));
  const sizes = ["length", "precision", "scale", "dimensions", "fsp"].flatMap((name) => option(name) ?? []);
  const base =
    SERIALS.get(builder) ?? snakeCase(builder).replace("_", " ") + (option("withTimezone") === "true" ? "tz" : "");
  const type =
    base + (sizes.length > 0 ? `(${sizes.join(",")})` : "") + (option("unsigned") === "true" ? " unsigned" : "");
  return dialect === "postgres" ? respellType(type) : dialect === "sqlite" && type === "int" ? "integer" : type;
}
