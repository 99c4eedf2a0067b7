import { groupBy, uniqueBy } from "../../core/collections.ts";
import { type FlowEdge, type FlowNode, flowchart } from "../../core/mermaid/flowchart.ts";
import { type Message, sequenceDiagram } from "../../core/mermaid/sequence.ts";
import { truncate } from "../../core/wording.ts";
import { labelOf } from "../paths.ts";
import { isDatabaseKind, type Target, type WriteMap, type WritePath } from "../types.ts";
import { domainOf, worstOf } from "./shared.ts";

const FILLS = {
  critical: "#ff6b6b",
  high: "#ffa94d",
  medium: "#ffe066",
  low: "#a5d8ff",
  info: "#a5d8ff",
  none: "#b2f2bb",
};
/** Far below Mermaid's own limits: a larger diagram renders, but cannot be read. */
const MOST_EDGES = 70;
const MOST_MESSAGES = 40;

type Link = [from: FlowNode, to: FlowNode, parts?: Pick<FlowEdge, "label" | "dotted">];

function targetNode({ kind, target }: Pick<Target, "kind" | "target">): FlowNode {
  const shape =
    isDatabaseKind(kind) || kind === "audit-log-write"
      ? "cylinder"
      : /cache|redis/.test(kind)
        ? "subroutine"
        : /fs|s3|storage/.test(kind)
          ? "trapezoid"
          : kind === "queue-publish"
            ? "hexagon"
            : "circle";
  return { key: `${shape} ${target}`, label: target, shape };
}

const tableNode = (target: string): FlowNode => targetNode({ kind: "raw-sql", target });

/** As many diagrams as the links need. A group of links stays in one, unless it is too large itself. */
function diagramsOf(groups: readonly Link[][]): string[] {
  const pages: Link[][] = [];
  for (const group of groups.map((links) => uniqueBy(links, ([from, to]) => `${from.key}\n${to.key}`))) {
    for (let at = 0; at < group.length; at += MOST_EDGES) {
      const part = group.slice(at, at + MOST_EDGES);
      const last = pages.at(-1);
      if (last && last.length + part.length <= MOST_EDGES) last.push(...part);
      else pages.push(part);
    }
  }
  return pages.map((page) => {
    const links = uniqueBy(page, ([from, to]) => `${from.key}\n${to.key}`);
    const ends = links.flatMap(([from, to]) => [from].concat(to));
    const nodes = uniqueBy(ends, ({ key }) => key).map((node) => ({
      ...node,
      label: truncate(node.label ?? node.key, 70),
    }));
    return flowchart(
      "LR",
      nodes,
      links.map(([from, to, parts]) => ({ from: from.key, to: to.key, ...parts })),
    );
  });
}

export function systemDiagrams(map: WriteMap): string[] {
  return diagramsOf(
    map.paths.map((path) => {
      const entry: FlowNode = { key: path.id, label: labelOf(path.entry), fill: FILLS[worstOf(map, path) ?? "none"] };
      const { layer } = path.auth;
      // The guard stands before the entry, so that one guard's entries keep their own targets.
      const guard: Link[] = layer ? [[{ key: `auth ${layer}`, label: layer, shape: "diamond" }, entry]] : [];
      const open: Link[] =
        path.persistence_targets.length === 0
          ? [[entry, { key: "unresolved", shape: "rounded" }, { dotted: true }]]
          : [];
      return [...guard, ...open, ...path.persistence_targets.map((target): Link => [entry, targetNode(target)])];
    }),
  );
}

export function domainDiagrams({ paths }: WriteMap): string[] {
  return diagramsOf(
    [...groupBy(paths, domainOf)].map(([domain, own]) =>
      [
        ...groupBy(
          own.flatMap(({ persistence_targets }) => persistence_targets),
          ({ target }) => target,
        ).values(),
      ].flatMap((same) =>
        same
          .slice(0, 1)
          .map(
            (target): Link => [
              { key: `domain ${domain}`, label: domain },
              targetNode(target),
              { label: String(same.length) },
            ],
          ),
      ),
    ),
  );
}

export function triggerDiagrams({ triggers }: WriteMap): string[] {
  return diagramsOf(
    triggers.map((trigger) => {
      const routine: FlowNode = {
        key: `function ${trigger.function ?? trigger.name}`,
        label: trigger.function ?? trigger.name,
        shape: "hexagon",
      };
      return [
        [tableNode(trigger.table), routine, { label: trigger.events.join(", ") }],
        ...trigger.writes.map((table): Link => [routine, tableNode(table), { dotted: true }]),
      ];
    }),
  );
}

export function pathSequence({
  entry,
  middleware,
  validator,
  persistence_targets,
  downstream_effects,
}: WritePath): string {
  // Next.js names each handler for its verb, so there the file tells them apart.
  const isNamed = entry.handler_name && entry.handler_name.toUpperCase() !== entry.verb;
  const handler = (isNamed && entry.handler_name) || entry.file.split("/").slice(-3).join("/");
  const guards = middleware.filter(({ role }) => role !== "other");
  const first = guards.length > 0 ? "middleware" : handler;
  const messages: Message[] = [
    { from: "caller", to: first, text: labelOf(entry) },
    ...(guards.length > 0
      ? [{ from: first, to: handler, text: guards.map(({ name, role }) => `${name} (${role})`).join(", ") }]
      : []),
    ...(validator ? [{ from: handler, to: handler, text: `validate with ${validator.schema ?? validator.lib}` }] : []),
    ...persistence_targets.map(({ target, operation, kind, in_transaction }) => ({
      from: handler,
      to: target,
      text: `${operation ?? kind}${in_transaction ? ", in a transaction" : ""}`,
    })),
    ...downstream_effects.map(({ kind, name, target }) => ({
      from: handler,
      to: target ?? name,
      text: `${kind}: ${name}`,
      dotted: true,
    })),
  ];
  return sequenceDiagram(
    messages.slice(0, MOST_MESSAGES).map((message) => ({
      ...message,
      text: truncate(message.text, 120),
      to: truncate(message.to, 60),
      from: truncate(message.from, 60),
    })),
  );
}
