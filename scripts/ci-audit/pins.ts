import { UserError } from "../core/errors.ts";
import { parseJson } from "../core/formats/json.ts";
import { readText } from "../core/text.ts";
import { isRecord } from "../core/values.ts";
import { type ActionReference, isCommit } from "./platforms/github/actions.ts";

/** Repository names ignore case, and refs do not. */
export function pinKey({ repository, ref }: Pick<ActionReference, "repository" | "ref">): string {
  return `${repository.toLowerCase()}@${ref}`;
}

export function readPins(file: string): Map<string, string> {
  const value = parseJson(readText(file).text, file);
  const remedy = 'Write it as {"owner/repo@ref": "<40 hex digits>"}';
  if (!isRecord(value)) throw new UserError("is not a JSON object", { file, remedy });
  const entries = Object.entries(value).map(([key, commit], index): [string, string] => {
    const [, repository, ref] = /^([\w.-]+\/[\w.-]+)(?:\/[^@]*)?@(\S+)$/.exec(key) ?? [];
    if (!repository || !ref) throw new UserError(`key ${index + 1} is not owner/repo@ref`, { file, remedy });
    if (typeof commit !== "string" || !isCommit(commit))
      throw new UserError(`the value of ${key} is not a full commit SHA`, { file, remedy });
    return [pinKey({ repository, ref }), commit];
  });
  return new Map(entries);
}
