import { flowchart } from "../../../core/mermaid/flowchart.ts";
import { type Html, html } from "../../../core/reporters/html.ts";
import { plural, truncate } from "../../../core/wording.ts";
import type { Edges } from "../../crawl/graph.ts";
import { byAuthority, type Cluster, roleOf, type Site, type SitePage } from "../model.ts";

const MOST_NODES = 15;
const SIZE = { width: 1160, height: 460, across: 220, down: 180 };

export interface Topology {
  mermaid: string;
  svg: Html;
  caption: string;
}

interface Line {
  from: SitePage;
  to: SitePage;
  isPlanned: boolean;
}

function labelOf(page: SitePage, home: SitePage | undefined): string {
  if (page === home) return "Home";
  const size = page.cluster?.hub === page ? ` (${plural(page.cluster.spokes.length, "spoke")})` : "";
  return truncate(page.name, 28) + size;
}

/** Home in the middle, and the rest around it with each hub beside its spokes. */
function drawing(pages: readonly SitePage[], lines: readonly Line[], home: SitePage | undefined): Html {
  const ring = pages.filter((page) => page !== home);
  const place = (page: SitePage): { x: number; y: number; side: number } => {
    const angle = (2 * Math.PI * (ring.indexOf(page) + 0.25)) / ring.length;
    const [side, down] = page === home ? [0, 0] : [Math.sin(angle), -Math.cos(angle)];
    return {
      x: Math.round(SIZE.width / 2 + side * SIZE.across),
      y: Math.round(SIZE.height / 2 + down * SIZE.down),
      side,
    };
  };
  const strokes = lines.map(({ from, to, isPlanned }) => {
    const [a, b] = [place(from), place(to)];
    return html`<line class="${isPlanned ? "planned" : "present"}" x1="${a.x}" y1="${a.y}" x2="${b.x}" y2="${b.y}"/>`;
  });
  const dots = pages.map((page) => {
    const { x, y, side } = place(page);
    const radius = roleOf(page) === "hub" || page === home ? 10 : 5;
    const lift = Math.abs(side) < 0.35 ? Math.sign(y - SIZE.height / 2) * 16 : 0;
    return html`<g><title>${page.url}</title><circle cx="${x}" cy="${y}" r="${radius}"/>
<text x="${x + (side < 0 ? -15 : 15)}" y="${y + 4 + lift}" text-anchor="${side < 0 ? "end" : "start"}">${labelOf(page, home)}</text></g>`;
  });
  return html`<svg class="topology" role="img" aria-label="Hubs and their links" width="${SIZE.width}" viewBox="0 0 ${SIZE.width} ${SIZE.height}">${strokes}${dots}</svg>`;
}

/** Home, the strongest hubs and, as room allows, their strongest spokes. */
export function topologyOf({ home, edges, pages: all }: Site, clusters: readonly Cluster[], after: Edges): Topology {
  const room = MOST_NODES - (home ? 1 : 0);
  const shown = clusters.toSorted((a, b) => byAuthority(a.hub, b.hub)).slice(0, room);
  const spokesEach = Math.floor((room - shown.length) / Math.max(shown.length, 1));
  const members = shown.flatMap(({ hub, spokes }) => [hub, ...spokes.toSorted(byAuthority).slice(0, spokesEach)]);
  const loose =
    shown.length > 0
      ? []
      : all
          .filter((page) => page !== home && !page.exclusion)
          .sort(byAuthority)
          .slice(0, room);
  const pages = [...(home ? [home] : []), ...members, ...loose];
  const belongs = (from: SitePage, to: SitePage): boolean =>
    from === home
      ? roleOf(to) !== "spoke"
      : from.cluster === to.cluster
        ? [from, to].some((page) => roleOf(page) === "hub")
        : false;
  const lines = pages.flatMap((from) =>
    pages.flatMap((to): Line[] => {
      const isPlanned = !edges?.[from.id]?.includes(to.id);
      // A menu joins every hub to every other, which would hide what matters.
      return after[from.id]?.includes(to.id) && (isPlanned || belongs(from, to)) ? [{ from, to, isPlanned }] : [];
    }),
  );
  const nodes = pages.map((page) => ({
    key: page.url,
    label: labelOf(page, home),
    ...(page === home
      ? { shape: "hexagon" as const }
      : roleOf(page) === "hub"
        ? { shape: "rounded" as const, fill: "#cfe2ff" }
        : {}),
  }));
  return {
    mermaid: flowchart(
      "LR",
      nodes,
      lines.map(({ from, to, isPlanned }) => ({ from: from.url, to: to.url, dotted: isPlanned })),
    ),
    svg: drawing(pages, lines, home),
    caption: `${pages.length} of ${plural(all.length, "page")}, and ${shown.length} of ${plural(clusters.length, "cluster")}, chosen by authority. Dotted links are planned. Solid ones exist, and are drawn from home and inside clusters only.`,
  };
}
