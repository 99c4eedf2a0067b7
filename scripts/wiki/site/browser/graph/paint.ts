import { truncate } from "../../../../core/wording.ts";
import type { Camera, Projected } from "./camera.ts";
import type { Dot, Layout } from "./layout.ts";

const MOST_LABELS = 80;
/** More lines than this are drawn only once the layout is at rest. */
const MOST_LINES_IN_MOTION = 3000;
const LABEL_CHARACTERS = 28;
const LINE_HEIGHT = 15;

export interface Scene {
  layout: Layout;
  camera: Camera;
  /** It and its neighbours stand out. */
  focus: Dot | null;
  /** The page being read, or the pages found: ringed, and labelled first. */
  marked: ReadonlySet<Dot>;
  showsLabels: boolean;
  isMoving: boolean;
  colourOf(className: string): string;
  classOf(dot: Dot): string;
}

export interface Painted extends Projected {
  dot: Dot;
  radius: number;
}

function paintLines(pen: CanvasRenderingContext2D, scene: Scene, places: Map<Dot, Painted>): void {
  const { layout, focus, colourOf } = scene;
  const stroke = (lines: Layout["lines"], colour: string, opacity: number): void => {
    Object.assign(pen, { strokeStyle: colour, globalAlpha: opacity, lineWidth: 1 / devicePixelRatio });
    // One path of thousands of crossing lines takes seconds to fill, so each is its own.
    for (const { source, target } of lines) {
      const [from, to] = [places.get(source), places.get(target)];
      if (!from || !to) continue;
      pen.beginPath();
      pen.moveTo(from.x, from.y);
      pen.lineTo(to.x, to.y);
      pen.stroke();
    }
  };
  const faintness = Math.max(0.03, Math.min(0.4, 7 / Math.sqrt(layout.lines.length)));
  const isBusy = scene.isMoving && layout.lines.length > MOST_LINES_IN_MOTION;
  if (!isBusy) stroke(layout.lines, colourOf("hue-none"), focus ? faintness / 2.5 : faintness);
  if (focus)
    stroke(
      layout.lines.filter(({ source, target }) => source === focus || target === focus),
      colourOf("ink-accent"),
      0.8,
    );
}

/** The most linked pages first, and none over another. */
function paintLabels(pen: CanvasRenderingContext2D, { camera, colourOf }: Scene, candidates: readonly Painted[]): void {
  const taken: { x: number; y: number; width: number }[] = [];
  Object.assign(pen, {
    font: "12px system-ui, sans-serif",
    textAlign: "center",
    textBaseline: "top",
    lineJoin: "round",
    lineWidth: 3,
  });
  Object.assign(pen, { globalAlpha: 1, fillStyle: colourOf("ink-text"), strokeStyle: colourOf("ink-paper") });
  const inSight = candidates.filter(({ x, y }) => x > 0 && y > 0 && x < camera.width && y < camera.height);
  for (const place of inSight.slice(0, MOST_LABELS)) {
    const text = truncate(place.dot.title, LABEL_CHARACTERS);
    const width = pen.measureText(text).width + 8;
    const [x, y] = [Math.max(width / 2, Math.min(camera.width - width / 2, place.x)), place.y + place.radius + 3];
    if (taken.some((other) => Math.abs(other.y - y) < LINE_HEIGHT && Math.abs(other.x - x) < (other.width + width) / 2))
      continue;
    taken.push({ x, y, width });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

/** Draws the scene, and returns where each page is, the nearest last. */
export function paint(pen: CanvasRenderingContext2D, scene: Scene): Painted[] {
  const { layout, camera, focus, marked, colourOf } = scene;
  const size = Math.max(0.25, Math.min(1.4, Math.sqrt(camera.zoom)));
  const places = layout.dots.map((dot) => {
    const place = camera.project(dot, layout.dimensions);
    return { ...place, dot, radius: Math.min(12, 3.5 + Math.sqrt(dot.neighbours.size)) * size * place.nearness };
  });
  const isLit = ({ dot }: Painted): boolean => !focus || dot === focus || focus.neighbours.has(dot);
  pen.clearRect(0, 0, camera.width, camera.height);
  paintLines(pen, scene, new Map(places.map((place) => [place.dot, place])));
  const farFirst = places.toSorted((a, b) => a.nearness - b.nearness);
  for (const place of farFirst) {
    pen.globalAlpha = isLit(place) ? Math.min(1, place.nearness ** 2.5) : 0.15;
    pen.fillStyle = colourOf(scene.classOf(place.dot));
    pen.beginPath();
    pen.arc(place.x, place.y, place.radius, 0, 2 * Math.PI);
    pen.fill();
    if (!marked.has(place.dot)) continue;
    Object.assign(pen, { strokeStyle: colourOf("ink-accent"), lineWidth: 1.5 });
    pen.beginPath();
    pen.arc(place.x, place.y, place.radius + 2.5, 0, 2 * Math.PI);
    pen.stroke();
  }
  const standing = ({ dot }: Painted): number => (dot === focus ? 2 : Number(marked.has(dot)));
  const labelled = places.filter((place) => standing(place) > 0 || (scene.showsLabels && isLit(place)));
  paintLabels(
    pen,
    scene,
    labelled.sort((a, b) => standing(b) - standing(a)),
  );
  return farFirst;
}
