import { unique } from "../collections.ts";
import { mermaidText } from "./text.ts";

export interface Message {
  /** Participants are named by any text, and appear in the order of their first message. */
  from: string;
  to: string;
  text: string;
  dotted?: boolean;
}

/** Mermaid source, without a fence. */
export function sequenceDiagram(messages: readonly Message[]): string {
  const names = unique(messages.flatMap(({ from, to }) => [from, to]));
  const lines = [
    ...names.map((name, at) => `participant p${at} as ${mermaidText(name)}`),
    ...messages.map(
      ({ from, to, text, dotted }) =>
        `p${names.indexOf(from)}${dotted ? "-->>" : "->>"}p${names.indexOf(to)}: ${mermaidText(text)}`,
    ),
  ];
  return ["sequenceDiagram", ...lines.map((line) => `  ${line}`)].join("\n");
}
