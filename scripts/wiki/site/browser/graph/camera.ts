import type { Dot, Layout } from "./layout.ts";

export interface Projected {
  x: number;
  y: number;
  /** Above 1 for what is nearer than the middle. Always 1 in two dimensions. */
  nearness: number;
}

/** The eye's distance, in radii of the graph. */
const EYE = 3;

/** Turns places in the layout into places on the canvas. */
export class Camera {
  width = 0;
  height = 0;
  zoom = 1;
  panX = 0;
  panY = 0;
  yaw = 0.5;
  pitch = -0.3;
  /** Until the reader takes over, the view keeps the whole graph in sight. */
  isFitting = true;
  private radius = 1;

  fit({ dots, dimensions }: Layout): void {
    const most = (measure: (dot: Dot) => number): number => dots.reduce((top, dot) => Math.max(top, measure(dot)), 30);
    this.radius = most(({ x, y, z }) => Math.hypot(x, y, z));
    if (!this.isFitting) return;
    const reach = (axis: "x" | "y"): number =>
      dimensions === 3 ? this.radius * 1.06 : most((dot) => Math.abs(dot[axis]));
    this.zoom = Math.max(0.01, Math.min(3, (this.width * 0.4) / reach("x"), (this.height / 2 - 28) / reach("y")));
  }

  project({ x, y, z }: Dot, dimensions: number): Projected {
    let [across, down, nearness] = [x, y, 1];
    if (dimensions === 3) {
      const away = z * Math.cos(this.yaw) - x * Math.sin(this.yaw);
      across = x * Math.cos(this.yaw) + z * Math.sin(this.yaw);
      down = y * Math.cos(this.pitch) - away * Math.sin(this.pitch);
      nearness = EYE / (EYE + (y * Math.sin(this.pitch) + away * Math.cos(this.pitch)) / this.radius);
    }
    const scale = this.zoom * nearness;
    return { x: this.width / 2 + this.panX + across * scale, y: this.height / 2 + this.panY + down * scale, nearness };
  }

  /** What lies under the point stays there. */
  zoomAt(x: number, y: number, factor: number): void {
    const step = Math.min(20, Math.max(0.01, this.zoom * factor)) / this.zoom;
    this.panX += (1 - step) * (x - this.width / 2 - this.panX);
    this.panY += (1 - step) * (y - this.height / 2 - this.panY);
    this.zoom *= step;
    this.isFitting = false;
  }
}
