import { oneLine } from "../../core/wording.ts";
import { type Column, newColumn } from "../model.ts";
import { Cursor } from "../sql/cursor.ts";
import { type Token, unquote } from "../sql/tokens.ts";
import { findColumn, type MysqlState, sameName } from "./state.ts";

const isName = (token: Token | undefined): boolean => token?.kind === "word" || token?.kind === "quoted";

/** The columns that a SELECT gives. Only a plain column's type is known. */
export function selectColumns(db: MysqlState, query: Cursor): Column[] {
  const cursor = query.seek("select") || query.peek() !== "(" ? query : query.group();
  cursor.take("select");
  cursor.take("distinct");
  const from = cursor.at;
  const hasTables = cursor.seek("from") !== undefined;
  const rest = hasTables ? cursor.tokens.slice(cursor.at) : [];
  const sources = rest.flatMap((token, at) => {
    const table = isName(token) && rest[at + 1]?.key !== "." ? db.findTable(unquote(token)) : undefined;
    const alias = rest[rest[at + 1]?.key === "as" ? at + 2 : at + 1];
    return table ? [{ table, names: [table.name, alias ? unquote(alias) : ""] }] : [];
  });
  return new Cursor(cursor.source, cursor.tokens.slice(from, hasTables ? cursor.at - 1 : undefined))
    .items()
    .flatMap(({ tokens, source }) => {
      const [beforeLast, last] = [tokens.at(-2), tokens.at(-1)];
      const isAliased =
        last?.kind !== "symbol" && beforeLast !== undefined && (beforeLast.kind !== "symbol" || beforeLast.key === ")");
      const expression = isAliased ? tokens.slice(0, beforeLast.key === "as" ? -2 : -1) : tokens;
      const isPlain = expression.every((token, at) =>
        at % 2 ? token.key === "." : isName(token) || token.key === "*",
      );
      const [name = "", , qualifier] = isPlain ? expression.map((token) => unquote(token)).reverse() : [];
      const tables = sources
        .filter(({ names }) => !qualifier || names.some((known) => sameName(known, qualifier)))
        .map(({ table }) => table);
      if (name === "*")
        return tables.flatMap(({ columns }) => columns.map((column) => newColumn(column.name, column.type)));
      const type = tables.flatMap((table) => findColumn(table, name) ?? [])[0]?.type ?? "unknown";
      return [newColumn(isAliased && last ? unquote(last) : name || oneLine(new Cursor(source, tokens).text()), type)];
    });
}
