import { SITE_LIMITS } from "../../core/limits/site.ts";
import { pathAndQuery } from "../url.ts";

/** Alike for the pages of a calendar or a filter, which differ in numbers and query values only. */
function shapeOf(url: string): string {
  return pathAndQuery(url)
    .replace(/=[^&]*/g, "=")
    .replace(/\d+/g, "0");
}

/**
 * The URLs still to fetch, oldest first. Once many share a shape, the rest of them wait for all others,
 * so that an endless calendar cannot use up the crawl's pages before the real ones are reached.
 */
export class Frontier {
  private readonly seen = new Set<string>();
  private readonly shapes = new Map<string, number>();
  private readonly queues = { prompt: { urls: [] as string[], next: 0 }, late: { urls: [] as string[], next: 0 } };
  private readonly perShape: number;

  constructor(maxPages: number) {
    this.perShape = Math.min(SITE_LIMITS.urlsOfOneShape, Math.ceil(maxPages / 10));
  }

  get size(): number {
    return this.seen.size;
  }

  has(url: string): boolean {
    return this.seen.has(url);
  }

  add(url: string, isGiven: boolean): void {
    this.seen.add(url);
    const shape = shapeOf(url);
    const alike = (this.shapes.get(shape) ?? 0) + 1;
    if (!isGiven) this.shapes.set(shape, alike);
    this.queues[isGiven || alike <= this.perShape ? "prompt" : "late"].urls.push(url);
  }

  take(which: "prompt" | "late"): string | undefined {
    const queue = this.queues[which];
    return queue.next < queue.urls.length ? queue.urls[queue.next++] : undefined;
  }

  remaining(): string[] {
    return Object.values(this.queues).flatMap(({ urls, next }) => urls.slice(next));
  }
}
