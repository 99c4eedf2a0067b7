import { oneLine } from "../wording.ts";

/** Mermaid's own default limits: a diagram past either does not render. */
export const MERMAID_LIMITS = { characters: 50_000, edges: 500 } as const;

/** A user's text for a quoted label. Mermaid's entity codes keep it from being read as syntax or HTML. */
export function mermaidText(text: string): string {
  return oneLine(text).replace(/["#;<>&`%\\|~$]/g, (character) => `#${character.charCodeAt(0)};`) || " ";
}
