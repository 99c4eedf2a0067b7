import type { Machine } from "./machine.ts";

type Variables = Machine["env"];

const CLAUDE_REFERENCE = /\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;
const ANY_REFERENCE = /\$\{(?:env:)?(\w+)(?::-([^}]*))?\}|\$(\w+)/g;

/** Unlike a shell, Claude Code keeps an empty value in place of the default, and leaves an unset name as it is. */
export function expandForClaude(text: string, variables: Variables): string {
  return text.replace(
    CLAUDE_REFERENCE,
    (whole, name: string, fallback?: string) => variables[name] ?? fallback ?? whole,
  );
}

export function unsetVariables(text: string, variables: Variables): string[] {
  return [...text.matchAll(CLAUDE_REFERENCE)].flatMap(([, name = "", fallback]) =>
    fallback === undefined && variables[name] === undefined ? [name] : [],
  );
}

/** The forms of the other clients together. It serves only to recognise their processes. */
export function expandForOthers(text: string, variables: Variables): string {
  return text.replace(
    ANY_REFERENCE,
    (whole, braced?: string, fallback?: string, bare?: string) => variables[braced ?? bare ?? ""] ?? fallback ?? whole,
  );
}
