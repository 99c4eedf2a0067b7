// The modules as boxes in layers, each above those that it imports.

import { groupBy } from "../../core/collections.ts";
import { type Html, html } from "../../core/reporters/html.ts";
import { plural } from "../../core/wording.ts";
import type { Module } from "../../scan/modules.ts";

const WIDTH = 1040;
const BOX = { width: 186, height: 46 };
const ROW_HEIGHT = 104;
const BOXES_IN_ROW = 5;
const LABEL_CHARACTERS = 24;
const FEW_EDGES = 25;

function rowsOf(modules: readonly Module[]): Module[][] {
  const layers = [...groupBy(modules, ({ layer }) => layer)].sort((a, b) => b[0] - a[0]);
  return layers.flatMap(([, layer]) => [
    ...groupBy(layer, (module) => Math.floor(layer.indexOf(module) / BOXES_IN_ROW)).values(),
  ]);
}

function labelOf(path: string): string {
  const label = `${path || "."}/`;
  if (label.length <= LABEL_CHARACTERS) return label;
  // Whole folder names, unless that leaves no more than `src/`.
  return `…${label.slice(1 - LABEL_CHARACTERS).replace(/^[^/]*(?=\/.{10})/, "")}`;
}

export function moduleMap(modules: readonly Module[]): Html | null {
  if (modules.length < 2) return null;
  const rows = rowsOf(modules);
  const places = new Map(
    rows.flatMap((row, level) => {
      // Rows of one box lean left and right in turn, so that long edges pass beside them.
      const lean = row.length === 1 && rows.length > 2 ? (level % 2 === 0 ? -1 : 1) * BOX.width * 0.7 : 0;
      return row.map(
        (module, at) =>
          [module.path, { x: (WIDTH * (at + 0.5)) / row.length + lean, y: 8 + level * ROW_HEIGHT }] as const,
      );
    }),
  );
  const index = (path: string): number => modules.findIndex((module) => module.path === path);
  // In a dense graph each module shows its heaviest edges, out and in, until it is pointed at.
  const all = modules
    .flatMap(({ path, imports }) => imports.map(([to, count]) => ({ from: path, to, count })))
    .sort((a, b) => b.count - a.count);
  const major = new Set(
    modules.flatMap(({ path }) => [
      ...all.filter(({ from }) => from === path).slice(0, 2),
      ...all.filter(({ to }) => to === path).slice(0, 1),
    ]),
  );
  const isMinor = (from: string, to: string): boolean =>
    all.length > FEW_EDGES && ![...major].some((edge) => edge.from === from && edge.to === to);
  const edges = modules.flatMap(({ path, imports }) =>
    imports.map(([target, count]) => {
      const [from, to] = [places.get(path), places.get(target)];
      if (!from || !to) return null;
      const isUpward = to.y <= from.y;
      // Each edge has a port of its own, leaning towards its other end.
      const port = ((to.x - from.x) / WIDTH) * BOX.width * 0.5 + (isUpward ? 14 : 0);
      const [x1, y1] = [from.x + port, isUpward ? from.y : from.y + BOX.height];
      const [x2, y2] = [to.x - port + (isUpward ? 28 : 0), to.y < from.y ? to.y + BOX.height : to.y];
      const bend = to.y === from.y ? -30 : (y2 - y1) / 2;
      const curve = `M${x1} ${y1}C${x1} ${y1 + bend} ${x2} ${to.y === from.y ? y2 + bend : y2 - bend} ${x2} ${y2}`;
      return html`<path class="edge${isUpward ? " back" : ""}${isMinor(path, target) ? " minor" : ""}" d="${curve}" stroke-width="${Math.min(1 + Math.log2(count) / 2, 4).toFixed(1)}" marker-end="url(#arrow)" data-ends="${index(path)} ${index(target)}"><title>${path || "."} → ${target || "."}: ${plural(count, "import")}</title></path>`;
    }),
  );
  const boxes = modules.map(({ path, files, tokens }, at) => {
    const { x = 0, y = 0 } = places.get(path) ?? {};
    return html`<g class="module" data-module="${at}" tabindex="0"><title>${path || "."}</title>
      <rect x="${x - BOX.width / 2}" y="${y}" width="${BOX.width}" height="${BOX.height}" rx="8"/>
      <text x="${x}" y="${y + 19}" class="name">${labelOf(path)}</text>
      <text x="${x}" y="${y + 36}" class="size">${plural(files.length, "file")}, ${tokens < 1000 ? tokens : `${Math.round(tokens / 1000)}k`} tokens</text></g>`;
  });
  const height = (rows.length - 1) * ROW_HEIGHT + BOX.height + 16;
  return html`<h3>Modules and their imports</h3>
    <p class="soft">A module stands above those that it imports. A dashed edge runs against that order. Point at a module to see all of its edges.</p>
    <div class="scroll"><svg class="map" viewBox="0 -20 ${WIDTH} ${height + 20}" role="img" aria-label="Modules and their imports">
    <defs><marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerUnits="userSpaceOnUse" markerWidth="9" markerHeight="9" orient="auto"><path d="M0 0L8 4L0 8z"/></marker></defs>
    ${edges}${boxes}</svg></div>`;
}
