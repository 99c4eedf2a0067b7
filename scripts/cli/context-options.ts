import type { RunResult } from "../context/documents/run.ts";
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
  { failed, ...result }: RunResult,
  skill: string,
  more: string[] = [],
): Promise<Outcome> {
  const { runLines } = await import("../context/documents/report.ts");
  return { result, failed, text: () => [...runLines({ ...result, failed }, skill), ...more] };
}
