import { LineIndex } from "../../core/lines.ts";
import type { Dialect, SourceText, Warning } from "../model.ts";
import { Scanner } from "./tokens.ts";

/** What a migration tool fills in before the dot of `schema.table`: `${x}`, `{{ x }}`, `@extschema@`, psql's `:x` and `:"x"`. */
const SCHEMA_PLACEHOLDER =
  /("?)(?:\$\{[^{}\n]{1,100}\}|\{\{[^{}\n]{1,100}\}\}|@extschema@)\1\.(?=["`a-z_])|(?<=[\s(]):(?:[a-z_]\w*|"\w+")\.(?=["a-z_])/gi;

/** Rows and function bodies hold such text for other reasons, so it counts only where a table is named with it. */
const NAMES_A_TABLE = new RegExp(`\\btable\\s+(?:if\\s+not\\s+exists\\s+)?(?:${SCHEMA_PLACEHOLDER.source})`, "i");

/**
 * Takes such placeholders out, so that the objects land in the default schema, and warns once.
 * Comments and plain strings keep theirs. Bodies in dollar quotes hold SQL, and do not.
 */
export function withoutSchemaPlaceholders(
  scripts: readonly SourceText[],
  dialect: Dialect,
): { scripts: SourceText[]; warnings: Warning[] } {
  const warnings: Warning[] = [];
  if (!scripts.some(({ text }) => NAMES_A_TABLE.test(text))) return { scripts: [...scripts], warnings };
  const plain = scripts.map(({ file, text }) => {
    const scanner = new Scanner(text, dialect);
    const remove = (placeholder: string, _quote: string, at: number): string => {
      while (scanner.end <= at && scanner.next());
      if (scanner.kind === "comment" || (scanner.kind === "string" && text[scanner.start] !== "$")) return placeholder;
      if (warnings.length === 0) {
        const message =
          "A placeholder stands for a schema's name, so objects that have one are shown in the default schema";
        warnings.push({ file, line: new LineIndex(text).lineAt(at), message });
      }
      return "";
    };
    return { file, text: text.replace(SCHEMA_PLACEHOLDER, remove) };
  });
  return { scripts: plain, warnings };
}
