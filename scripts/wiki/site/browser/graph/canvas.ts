import { memoize } from "../../../../core/collections.ts";
import { hueClass } from "../../graph-data.ts";
import { Camera } from "./camera.ts";
import type { Dot, Layout } from "./layout.ts";
import { type Painted, paint } from "./paint.ts";

/** The layout has come to rest below this. */
const AT_REST = 0.01;
const STEPPING_MS = 12;

/** A theme's colours are in the stylesheet, and a canvas must be told them. */
function readColour(className: string): string {
  const probe = document.body.appendChild(Object.assign(document.createElement("span"), { className }));
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

/** Draws a layout while it moves, and again whenever something changes. */
export class GraphCanvas {
  readonly canvas: HTMLCanvasElement;
  camera = new Camera();
  layout: Layout;
  hovered: Dot | null = null;
  selected: Dot | null = null;
  marked: ReadonlySet<Dot> = new Set();
  showsLabels = true;
  readonly classOf: (node: { type: string | null; slug?: string }) => string;
  private painted: Painted[] = [];
  private colourOf = memoize(readColour);
  private isScheduled = false;

  constructor(canvas: HTMLCanvasElement, layout: Layout) {
    this.canvas = canvas;
    this.layout = layout;
    const types = (canvas.dataset.types ?? "").split("\n").filter(Boolean);
    // A page with no type takes its colour from its folder.
    this.classOf = ({ type, slug = "" }) => hueClass(type ?? slug.replace(/\/?[^/]*$/, ""), types);
    const recolour = (): void => {
      this.colourOf = memoize(readColour);
      this.redraw();
    };
    new ResizeObserver(() => this.redraw()).observe(canvas);
    new MutationObserver(recolour).observe(document.documentElement, { attributeFilter: ["data-theme"] });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", recolour);
  }

  show(layout: Layout): void {
    Object.assign(this, { layout, camera: new Camera(), hovered: null, selected: null });
    this.redraw();
  }

  dotAt(x: number, y: number): Dot | null {
    return this.painted.findLast((place) => Math.hypot(place.x - x, place.y - y) <= place.radius + 4)?.dot ?? null;
  }

  redraw(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    requestAnimationFrame(() => {
      this.isScheduled = false;
      this.draw();
    });
  }

  private draw(): void {
    const { canvas, camera, layout, marked, showsLabels, colourOf, classOf } = this;
    const pen = canvas.getContext("2d");
    if (!pen) return;
    const until = performance.now() + STEPPING_MS;
    while (layout.simulation.alpha() > AT_REST && performance.now() < until) layout.simulation.tick();
    Object.assign(camera, { width: canvas.clientWidth, height: canvas.clientHeight });
    Object.assign(canvas, { width: camera.width * devicePixelRatio, height: camera.height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    camera.fit(layout);
    const isMoving = layout.simulation.alpha() > AT_REST;
    this.painted = paint(pen, {
      layout,
      camera,
      focus: this.hovered ?? this.selected,
      marked,
      showsLabels,
      isMoving,
      colourOf,
      classOf,
    });
    canvas.setAttribute("aria-busy", String(isMoving));
    if (isMoving) this.redraw();
  }
}
