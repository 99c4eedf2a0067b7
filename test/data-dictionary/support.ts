import { runDictionary } from "../../scripts/data-dictionary/run.ts";
import { makeProject, readFile } from "../support/project.ts";

/** The dictionary of one SQL text, with its report as `markdown`. */
export async function dictionaryOf(sql, options = {}) {
  const root = makeProject({ "schema.sql": sql });
  const result = await runDictionary(root, options);
  return { ...result, root, markdown: readFile(root, result.report) };
}

export const entryOf = ({ tables }, name) => tables.find((table) => table.name === name);
