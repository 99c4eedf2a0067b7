import { LineIndex } from "../../core/lines.ts";
import type { Statement } from "../sql/split.ts";
import { tokenize } from "../sql/tokens.ts";

/** A statement in a block starts after one of these. */
const OPENERS = new Set([";", "begin", "then", "else", "loop"]);
const VERBS = new Set(["create", "alter", "drop", "comment", "execute"]);

/**
 * The DDL and EXECUTE statements of a PL/pgSQL body, with lines counted from its start. Tokens do this
 * for every body, where the PL/pgSQL parser gives up on variables of the project's own types.
 */
export function blockStatements(body: string): Statement[] {
  const tokens = tokenize(body, "postgres");
  const lines = new LineIndex(body);
  const statements: Statement[] = [];
  // The depth of BEGIN at which exception handlers started: they run only if something failed.
  let handlersAt: number | null = null;
  let depth = 0;
  for (let at = 0; at < tokens.length; at++) {
    const { key = "", start = 0 } = tokens[at] ?? {};
    if (at > 0 && key !== "begin" && !OPENERS.has(tokens[at - 1]?.key ?? "")) continue;
    if (key === "begin") depth++;
    else if (key === "exception") handlersAt ??= depth;
    else if (key === "end" && !["if", "loop", "case"].includes(tokens[at + 1]?.key ?? "")) {
      if (handlersAt === depth--) handlersAt = null;
    } else if (VERBS.has(key)) {
      while (at < tokens.length && tokens[at]?.key !== ";") at++;
      if (handlersAt === null)
        statements.push({
          text: body.slice(start, tokens[at]?.start),
          line: lines.lineAt(start),
          verb: key,
          remark: null,
        });
    }
  }
  return statements;
}
