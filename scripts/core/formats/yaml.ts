import { type Document, type DocumentOptions, type ParseOptions, parseDocument, type SchemaOptions } from "yaml";
import { UserError } from "../errors.ts";
import { FILE_LIMITS } from "../limits/files.ts";
import { LineIndex } from "../lines.ts";

export type YamlOptions = ParseOptions & DocumentOptions & SchemaOptions;

/** The document with its source ranges. An error gives the line and never quotes the text. */
export function parseYamlDocument(text: string, file: string, options: YamlOptions = {}): Document.Parsed {
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: "silent", ...options });
  const [error] = document.errors;
  if (!error) return document;
  const cause = error.code.toLowerCase().replaceAll("_", " ");
  const line = new LineIndex(text).lineAt(error.pos[0]);
  throw new UserError(`is not valid YAML (${cause})`, { file, line, remedy: "Mend the syntax" });
}

export function yamlValue(document: Document, file: string): unknown {
  try {
    return document.toJS({ maxAliasCount: FILE_LIMITS.yamlAliases });
  } catch {
    const reason = "has a YAML alias that is undefined or expands without bound";
    throw new UserError(reason, { file, remedy: "Mend or write out its aliases" });
  }
}

export function parseYaml(text: string, file: string, options: YamlOptions = {}): unknown {
  return yamlValue(parseYamlDocument(text, file, options), file);
}
