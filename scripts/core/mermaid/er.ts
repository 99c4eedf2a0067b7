import { oneLine } from "../wording.ts";
import { MERMAID_LIMITS, mermaidText } from "./text.ts";

export interface ErAttribute {
  name: string;
  type: string;
  keys: ("PK" | "FK" | "UK")[];
}

export interface ErEntity {
  name: string;
  attributes: ErAttribute[];
}

export interface ErEdge {
  parent: string;
  child: string;
  label: string;
  /** A child may have no parent. */
  isOptional: boolean;
  isOneToOne: boolean;
  isDashed: boolean;
}

/** Mermaid takes only these characters in a type or a column's name, and reads the key marks as keywords. */
function word(text: string): string {
  const plain = text.replace(/[^\w()[\]]/gu, "_");
  return /^[A-Za-z_]/.test(plain) && !/^(?:pk|fk|uk)\b/i.test(plain) ? plain : `_${plain}`;
}

/** Mermaid 11 takes any line that holds `direction TB` for that statement, even inside quotes. */
const quoted = (text: string): string => `"${mermaidText(text).replace(/(direction) (?=TB|BT|LR|RL)/gi, "$1_")}"`;

function attributeLine({ name, type, keys }: ErAttribute): string {
  return ["   ", word(type), word(name), keys.join(", "), word(name) === name ? "" : quoted(name)]
    .filter(Boolean)
    .join(" ");
}

/** An entity-relationship diagram that Mermaid 10.9 and 11 both read, whatever the names. Edges name entities. */
export function erDiagram(entities: readonly ErEntity[], edges: readonly ErEdge[]): string {
  const written = new Map<string, string>();
  const taken = new Set<string>();
  for (const { name } of entities) {
    const base = oneLine(name.replace(/[%\\"\p{Cc}]/gu, "")) || "_";
    let label = base;
    for (let copy = 2; taken.has(quoted(label)); copy++) label = `${base} (${copy})`;
    taken.add(quoted(label));
    written.set(name, quoted(label));
  }
  const blocks = entities.flatMap(({ name, attributes }) =>
    attributes.length === 0
      ? [`  ${written.get(name)}`]
      : [`  ${written.get(name)} {`, ...attributes.map(attributeLine), "  }"],
  );
  const links = edges.map(
    ({ parent, child, label, isOptional, isOneToOne, isDashed }) =>
      `  ${written.get(parent)} ${isOptional ? "|o" : "||"}${isDashed ? ".." : "--"}${isOneToOne ? "o|" : "o{"} ${written.get(child)} : ${quoted(label)}`,
  );
  return ["erDiagram", ...blocks, ...links].join("\n");
}

export function fitsMermaid(diagram: string, edgeCount: number): boolean {
  return diagram.length < MERMAID_LIMITS.characters && edgeCount < MERMAID_LIMITS.edges;
}
