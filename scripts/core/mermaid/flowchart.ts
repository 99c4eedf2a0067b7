import { groupBy } from "../collections.ts";
import { mermaidText } from "./text.ts";

const SHAPES = {
  box: ["[", "]"],
  rounded: ["(", ")"],
  cylinder: ["[(", ")]"],
  subroutine: ["[[", "]]"],
  circle: ["((", "))"],
  trapezoid: ["[\\", "/]"],
  hexagon: ["{{", "}}"],
  diamond: ["{", "}"],
} as const;

export interface FlowNode {
  /** Any text. The diagram gets generated ids, since words such as `end` break it. */
  key: string;
  label?: string;
  shape?: keyof typeof SHAPES;
  /** The title of the subgraph that holds the node. */
  group?: string;
  /** A hex colour. */
  fill?: string;
}

export interface FlowEdge {
  from: string;
  to: string;
  label?: string;
  dotted?: boolean;
}

/** Mermaid source, without a fence. An edge to a node that is not listed is left out. */
export function flowchart(direction: "TB" | "LR", nodes: readonly FlowNode[], edges: readonly FlowEdge[]): string {
  const ids = new Map(nodes.map((node, index) => [node.key, `n${index}`]));
  const declare = ({ key, label = key, shape = "box" }: FlowNode): string =>
    `${ids.get(key)}${SHAPES[shape][0]}"${mermaidText(label)}"${SHAPES[shape][1]}`;
  const lines: string[] = [];
  for (const [index, [group, members]] of [...groupBy(nodes, (node) => node.group)].entries()) {
    if (group === undefined) lines.push(...members.map(declare));
    else
      lines.push(`subgraph g${index}["${mermaidText(group)}"]`, ...members.map((node) => `  ${declare(node)}`), "end");
  }
  for (const { from, to, label, dotted } of edges) {
    if (!ids.has(from) || !ids.has(to)) continue;
    lines.push(`${ids.get(from)} ${dotted ? "-.->" : "-->"}${label ? `|"${mermaidText(label)}"|` : ""} ${ids.get(to)}`);
  }
  for (const { key, fill } of nodes) if (fill) lines.push(`style ${ids.get(key)} fill:${fill},color:#111`);
  return [`graph ${direction}`, ...lines.map((line) => `  ${line}`)].join("\n");
}
