import type { Planning } from "./context.ts";

/** Every spoke links to its hub and is linked from it. What the hub's cap leaves over becomes a list. */
export function linkHubsAndSpokes({ clusters, plan, anchors, orphans }: Planning): void {
  for (const { hub, spokes, label } of clusters) {
    for (const spoke of spokes) {
      plan.add({
        source: spoke,
        target: hub,
        kind: "spoke-to-hub",
        priority: 1,
        rationale: `The page should link up to the hub of its cluster, "${label}".`,
      });
    }
    // The hub's few links in running text go to spokes that it already mentions, then to those that need them most.
    const missing = spokes
      .filter((spoke) => plan.isMissing(hub, spoke))
      .map((spoke) => ({ spoke, need: (anchors.isMentioned(hub, spoke) ? 2 : 0) + (orphans.has(spoke) ? 1 : 0) }))
      .sort((a, b) => b.need - a.need || b.spoke.backlinks - a.spoke.backlinks || a.spoke.id - b.spoke.id);
    for (const { spoke } of missing) {
      const rationale = `The hub of "${label}" should link to each of its pages${orphans.has(spoke) ? ", and nothing links to this one" : ""}.`;
      if (plan.hasRoom(hub)) plan.add({ source: hub, target: spoke, kind: "hub-to-spoke", priority: 1, rationale });
      else plan.addToList(hub, spoke);
    }
  }
}
