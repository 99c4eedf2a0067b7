import type { RunResult } from "../context/documents/run.ts";
import { UserError } from "../core/errors.ts";
import type { Outcome } from "./command.ts";

/** The options that the commands for context documents share. */
export const CHECK = {
  check: { type: "boolean", description: "Write nothing; exit 1 if a document would change" },
} as const;

export const LINK = {
  link: { type: "boolean", description: "Add one line to CLAUDE.md, so that Claude Code finds the document" },
} as const;

export const APPLY = {
  apply: { type: "string", value: "FILE", description: "Check a model's prose, given as JSON, and put it in" },
  approve: { type: "boolean", description: "With --apply: agree to lose the lines that it drops" },
} as const;

export async function contextOutcome(
  { failed, revisions, ...result }: RunResult,
  skill: string,
  more: string[] = [],
): Promise<Outcome> {
  const { runLines } = await import("../context/documents/report.ts");
  return { result, failed, text: () => [...runLines({ ...result, failed, revisions }, skill), ...more] };
}

/** A comma-separated option, each of whose values must be one of `choices`. */
export function choicesIn<Choice extends string>(
  flag: string,
  list: string | undefined,
  choices: readonly Choice[],
): Choice[] | undefined {
  if (list === undefined) return undefined;
  return list.split(",").flatMap((given) => {
    if (given.trim() === "all") return choices;
    const choice = choices.find((known) => known === given.trim());
    if (choice) return [choice];
    throw new UserError(`${flag} cannot hold "${given}"`, { remedy: `Choose from ${choices.join(", ")}` });
  });
}
