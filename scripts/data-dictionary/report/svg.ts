import { groupBy } from "../../core/collections.ts";
import { type Html, html } from "../../core/reporters/html.ts";
import { plural, truncate } from "../../core/wording.ts";
import type { Dictionary, Relationship, TableEntry } from "../types.ts";
import { coreTables, keyMarks, shortName } from "./diagrams.ts";

const BOX = {
  width: 210,
  header: 26,
  row: 17,
  gapX: 76,
  gapY: 20,
  margin: 34,
  columns: 6,
  perLayer: 4,
  layers: 4,
} as const;
const MOST_TABLES = 12;

interface Box {
  table: TableEntry;
  rows: { name: string; type: string; marks: string }[];
  x: number;
  y: number;
  height: number;
}

/** Parents stand to the left of their children. A full layer spills into the next. */
function layersOf(tables: readonly TableEntry[], links: readonly Relationship[]): TableEntry[][] {
  const depthOf = (id: string, path: readonly string[]): number => {
    const parents =
      path.length >= BOX.layers
        ? []
        : [
            ...new Set(
              links
                .filter((link) => link.from_table === id && link.to_table !== id && !path.includes(link.to_table))
                .map(({ to_table }) => to_table),
            ),
          ];
    return Math.max(0, ...parents.map((parent) => depthOf(parent, [...path, id]) + 1));
  };
  const ranked = tables.map((table) => ({ table, depth: depthOf(table.id, []) })).sort((a, b) => a.depth - b.depth);
  const layers: TableEntry[][] = [];
  for (const [at, { table, depth }] of ranked.entries()) {
    const restFits = ranked.length - at <= (BOX.layers - layers.length) * BOX.perLayer;
    const last = layers.at(-1);
    if (!last || last.length === BOX.perLayer || (depth !== ranked[at - 1]?.depth && restFits)) layers.push([table]);
    else last.push(table);
  }
  return layers;
}

function placeBoxes(
  layers: readonly TableEntry[][],
  keysOf: ReadonlyMap<string, Relationship[]>,
): { boxes: Map<string, Box>; height: number } {
  const stacks = layers.map((layer, at) => {
    let y = 0;
    const stack = layer.map((table): Box => {
      const all = table.columns.map(({ name, type }) => ({
        name,
        type,
        marks: keyMarks(table, name, keysOf.get(table.id) ?? [])
          .filter((mark) => mark !== "UK")
          .slice(0, 1)
          .join(),
      }));
      const rows = all.toSorted((a, b) => Number(!a.marks) - Number(!b.marks)).slice(0, BOX.columns);
      const box = {
        table,
        rows,
        x: BOX.margin + at * (BOX.width + BOX.gapX),
        y,
        height: BOX.header + (rows.length + Number(all.length > rows.length)) * BOX.row + 8,
      };
      y += box.height + BOX.gapY;
      return box;
    });
    return { stack, height: y };
  });
  const height = Math.max(...stacks.map((each) => each.height));
  for (const { stack, height: own } of stacks) for (const box of stack) box.y += (height - own + BOX.gapY) / 2;
  return { boxes: new Map(stacks.flatMap(({ stack }) => stack.map((box) => [box.table.id, box] as const))), height };
}

const rowMiddle = (box: Box, row: number): number => box.y + BOX.header + (row + 0.5) * BOX.row + 3;

function edge(link: Relationship, child: Box, parent: Box): Html {
  const row = child.rows.findIndex(({ name }) => name === link.from_columns[0]);
  const [y1, y2] = [rowMiddle(child, row < 0 ? child.rows.length : row), parent.y + BOX.header / 2];
  // Within a layer, the line loops out to the left.
  const out = parent.x > child.x ? 1 : -1;
  const into = parent.x < child.x ? 1 : -1;
  const [x1, x2] = [child.x + (out > 0 ? BOX.width : 0), parent.x + (into > 0 ? BOX.width : 0)];
  return html`<g stroke="var(--accent)" fill="none" opacity=".7"><title>${link.from_table} (${link.from_columns.join(", ")}) → ${link.to_table}</title><path d="M${x1} ${y1}C${x1 + out * 40} ${y1} ${x2 + into * 40} ${y2} ${x2 + into * 7} ${y2}" stroke-dasharray="${link.inferred ? "5 4" : "none"}"/><path d="M${x2} ${y2}l${into * 8} -4v8z" fill="var(--accent)"/></g>`;
}

function tableBox(box: Box): Html {
  const { table, rows, x, y, height } = box;
  const hidden = table.columns.length - rows.length;
  const lines = rows.map(({ name, type, marks }, at) => {
    const baseline = rowMiddle(box, at) + 4;
    const label = truncate(name, 18);
    return html`<text x="${x + 8}" y="${baseline}" font-size="9" opacity=".65">${marks}</text><text x="${x + 26}" y="${baseline}">${label}</text><text x="${x + BOX.width - 8}" y="${baseline}" text-anchor="end" font-size="10" opacity=".65">${truncate(type.replace(/\(.*\)/, ""), 27 - label.length)}</text>`;
  });
  return html`<g><title>${table.id}</title><rect x="${x}" y="${y}" width="${BOX.width}" height="${height}" rx="6" fill="var(--card)" stroke="var(--soft)"/><rect x="${x + 1}" y="${y + 1}" width="${BOX.width - 2}" height="${BOX.header - 1}" rx="5" fill="var(--line)"/><text x="${x + 8}" y="${y + 18}" font-size="13" font-weight="600">${truncate(shortName(table), 24)}</text>${lines}${hidden > 0 && html`<text x="${x + 26}" y="${rowMiddle(box, rows.length) + 4}" opacity=".65">${plural(hidden, "more column")}</text>`}</g>`;
}

/** The most connected tables and the keys between them, in the report's colours. */
export function schemaSvg(dictionary: Dictionary): Html {
  const tables = coreTables(dictionary, MOST_TABLES);
  if (tables.length === 0) return html``;
  const shown = new Set(tables.map(({ id }) => id));
  const links = dictionary.relationships.filter(
    ({ from_table, to_table }) => shown.has(from_table) && shown.has(to_table),
  );
  const layers = layersOf(tables, links);
  const { boxes, height } = placeBoxes(
    layers,
    groupBy(dictionary.relationships, ({ from_table }) => from_table),
  );
  const width = layers.length * (BOX.width + BOX.gapX) - BOX.gapX + 2 * BOX.margin;
  const edges = links.map((link) => {
    const [child, parent] = [boxes.get(link.from_table), boxes.get(link.to_table)];
    return child && parent && edge(link, child, parent);
  });
  const caption = `${tables.length < dictionary.totals.tables ? `The ${tables.length} most connected of ${plural(dictionary.totals.tables, "table")}` : "All tables"}. An arrow runs from a key to the table that it points at; a dashed one is inferred.`;
  return html`<svg role="img" aria-label="Schema diagram" viewBox="0 0 ${width} ${height}" width="${width}" font-size="11">${edges}${[...boxes.values()].map(tableBox)}</svg><p class="soft">${caption}</p>`;
}
