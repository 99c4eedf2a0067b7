import { parse, TomlError } from "smol-toml";
import { UserError } from "../errors.ts";

/** An error gives the line and never quotes the text. */
export function parseToml(text: string, file: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (error) {
    const line = error instanceof TomlError ? error.line : undefined;
    throw new UserError("is not valid TOML", { file, line, remedy: "Mend the syntax" });
  }
}
