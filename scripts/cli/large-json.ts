import { jsonPieces } from "../core/reporters/json-pieces.ts";
import type { Outcome } from "./command.ts";

/**
 * Prints `--format json` piece by piece, where that is all that is left to do: a large site's JSON as one
 * string would double the command's memory. Any other outcome is handed on, for the CLI to print and judge.
 */
export async function withLargeJson(outcome: Outcome, options: Record<string, unknown>): Promise<Outcome | undefined> {
  if (options.format !== "json" || outcome.failed || (options["fail-on"] ?? "none") !== "none") return outcome;
  for (const piece of jsonPieces(outcome.result)) {
    const error = await new Promise((resolve) => process.stdout.write(piece, resolve));
    if (error) break;
  }
  return undefined;
}
