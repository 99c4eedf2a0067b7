import type { GraphCanvas } from "./canvas.ts";
import type { Dot } from "./layout.ts";

/** A press that moves less than this many pixels is a click. */
const CLICK_SLACK = 5;
const RADIANS_PER_PIXEL = 0.006;

function drag(graph: GraphCanvas, held: Dot | null, across: number, down: number, pans: boolean): void {
  const { camera, layout } = graph;
  camera.isFitting = false;
  if (layout.dimensions === 3 && !pans) {
    camera.yaw -= across * RADIANS_PER_PIXEL;
    camera.pitch += down * RADIANS_PER_PIXEL;
  } else if (held && layout.dimensions === 2) {
    held.fx = (held.fx ?? held.x) + across / camera.zoom;
    held.fy = (held.fy ?? held.y) + down / camera.zoom;
    layout.simulation.alpha(0.2);
  } else {
    camera.panX += across;
    camera.panY += down;
  }
}

/** Drag turns the graph in three dimensions and moves it in two. The wheel or two fingers zoom. */
export function followGestures(graph: GraphCanvas, onClick: (dot: Dot | null) => void, zoomsByWheel: boolean): void {
  const { canvas } = graph;
  const pointers = new Map<number, { x: number; y: number }>();
  let held: Dot | null = null;
  let travelled = 0;
  canvas.addEventListener("pointerdown", ({ pointerId, offsetX: x, offsetY: y }) => {
    canvas.setPointerCapture(pointerId);
    pointers.set(pointerId, { x, y });
    held = graph.dotAt(x, y);
    travelled = 0;
  });
  canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y, shiftKey }) => {
    const last = pointers.get(pointerId);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    if (last) {
      pointers.set(pointerId, { x, y });
      travelled += Math.hypot(x - last.x, y - last.y);
      const spread = (from: { x: number; y: number }): number =>
        Math.hypot(from.x - (other?.x ?? 0), from.y - (other?.y ?? 0)) || 1;
      if (other) graph.camera.zoomAt(other.x, other.y, spread({ x, y }) / spread(last));
      else drag(graph, held, x - last.x, y - last.y, shiftKey);
    } else {
      if (graph.hovered === graph.dotAt(x, y)) return;
      graph.hovered = graph.dotAt(x, y);
      canvas.title = graph.hovered?.title ?? "";
      canvas.classList.toggle("on-page", graph.hovered !== null);
    }
    graph.redraw();
  });
  const release = ({ pointerId, type }: PointerEvent): void => {
    if (held) Object.assign(held, { fx: null, fy: null });
    if (pointers.delete(pointerId) && type === "pointerup" && travelled < CLICK_SLACK) onClick(held);
  };
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => {
    graph.hovered = null;
    graph.redraw();
  });
  const onWheel = (event: WheelEvent): void => {
    if (!zoomsByWheel && !event.ctrlKey) return;
    event.preventDefault();
    graph.camera.zoomAt(event.offsetX, event.offsetY, Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    graph.redraw();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}
