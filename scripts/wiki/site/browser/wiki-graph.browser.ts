import { contentHref, encodePath } from "../addresses.ts";
import type { GraphData } from "../graph-data.ts";
import { linkStyle, loadData, one } from "./dom.ts";
import { GraphCanvas } from "./graph/canvas.ts";
import { followGestures } from "./graph/gestures.ts";
import { type Dot, type Layout, layOut } from "./graph/layout.ts";
import { foundPanel, pagePanel, statisticsPanel } from "./graph/panel.ts";

/** A larger wiki starts flat, which is quicker and easier to read. */
const MOST_PAGES_IN_3D = 300;

const open = ({ slug }: Dot): void => location.assign(contentHref(linkStyle, slug));

function startLocalGraph(canvas: HTMLCanvasElement): void {
  const data: { nodes: [string, string, string | null][]; edges: [number, number][] } = JSON.parse(
    canvas.dataset.localGraph ?? "",
  );
  const nodes = data.nodes.map(([slug, title, type]) => ({ slug, title, type }));
  const edges = data.edges.map(([from, to]) => ({ source: nodes[from]?.slug ?? "", target: nodes[to]?.slug ?? "" }));
  const graph = new GraphCanvas(canvas, layOut(nodes, edges, 2));
  graph.marked = new Set(graph.layout.dots.filter(({ slug }) => slug === nodes[0]?.slug));
  followGestures(graph, (dot) => dot && open(dot), false);
}

function download(data: GraphData): void {
  const href = URL.createObjectURL(new Blob([JSON.stringify(data, null, 2)], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: "graph.json" }).click();
}

async function startWholeGraph(
  canvas: HTMLCanvasElement,
  controls: HTMLFormElement,
  panel: HTMLElement,
): Promise<void> {
  const data: GraphData = await (linkStyle.isExport
    ? loadData<GraphData>("graph")
    : (await fetch("/api/graph")).json());
  const control = (name: string): HTMLInputElement => controls.elements.namedItem(name) as HTMLInputElement;
  control("dimensions").value = data.nodes.length > MOST_PAGES_IN_3D ? "2" : "3";
  const chosenLayout = (): Layout => {
    const isShown = (slug: string): boolean => !control("index").checked || slug !== canvas.dataset.index;
    const edges = data.edges.filter(({ source, target }) => isShown(source) && isShown(target));
    const [linked, orphans] = [
      new Set(edges.flatMap(({ source, target }) => [source, target])),
      new Set(data.summary.orphans),
    ];
    const isOrphan = (slug: string): boolean => orphans.has(slug) || !linked.has(slug);
    const nodes = data.nodes.filter(({ slug }) => isShown(slug) && !(control("orphans").checked && isOrphan(slug)));
    canvas.setAttribute("aria-label", `${nodes.length} pages and their links, in ${control("dimensions").value}D`);
    return layOut(nodes, edges, control("dimensions").value === "3" ? 3 : 2);
  };
  const graph = new GraphCanvas(canvas, chosenLayout());
  const select = (dot: Dot | null): void => {
    const sought = control("find").value.trim().toLowerCase();
    const found = sought ? graph.layout.dots.filter(({ title }) => title.toLowerCase().includes(sought)) : [];
    Object.assign(graph, {
      selected: dot,
      marked: new Set(dot ? [dot] : found),
      showsLabels: control("labels").checked,
    });
    panel.innerHTML = (dot ? pagePanel(graph, dot) : sought ? foundPanel(found) : statisticsPanel(graph, data)).markup;
    graph.redraw();
  };
  controls.addEventListener("submit", (event) => event.preventDefault());
  controls.addEventListener("input", ({ target }) => {
    if (target !== control("find") && target !== control("labels")) graph.show(chosenLayout());
    select(null);
  });
  control("export").addEventListener("click", () => download(data));
  followGestures(graph, (dot) => (dot && dot === graph.selected ? open(dot) : select(dot)), true);
  select(graph.layout.dots.find(({ slug }) => `#${encodePath(slug)}` === location.hash) ?? null);
}

const [local, whole] = [one<HTMLCanvasElement>("[data-local-graph]"), one<HTMLCanvasElement>("[data-graph]")];
const [controls, panel] = [one<HTMLFormElement>(".graph-controls"), one(".graph-panel")];
if (local) startLocalGraph(local);
if (whole && controls && panel) {
  startWholeGraph(whole, controls, panel).catch((error: Error) =>
    panel.replaceChildren(`The graph did not load. ${error.message}`),
  );
}
