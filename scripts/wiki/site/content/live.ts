import { type FSWatcher, watch } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { errorCode } from "../../../core/errors.ts";
import { joinPath } from "../../../core/paths.ts";
import { isMachinery } from "../../layout.ts";
import type { Wiki } from "../../wiki.ts";
import type { SiteSettings } from "../settings.ts";
import { stampAt } from "./page.ts";
import { loadSite, pageAt, pageIn, type Site } from "./site.ts";

/** Mounted and shared folders send no events, so the whole tree is also looked over now and then. */
const SWEEP_MS = 2000;
/** Sweeps take at most one part in this many of the time. */
const SWEEP_SHARE = 30;

/** Keeps a site up to date. A request costs a look at its own page, however large the wiki is. */
export class LiveSite {
  private site: Site;
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly touched = new Set<string>();
  private updates: Promise<unknown> = Promise.resolve();
  private nextSweep = Date.now() + SWEEP_MS;
  private needsSweep = false;
  private isClosed = false;

  static async open(wiki: Wiki, settings: SiteSettings): Promise<LiveSite> {
    return new LiveSite(await loadSite(wiki, settings));
  }

  private constructor(site: Site) {
    this.site = site;
    this.watchFolders();
  }

  /** The site as it is now, with a fresh look at what `address` names. */
  async current(address?: string): Promise<Site> {
    // Events for a write that came before this request may be waiting in the same turn.
    await nextTurn();
    if (address !== undefined) this.lookAt(address);
    return this.update();
  }

  /** For our own writes, which must show whether or not an event comes. */
  markStale(): void {
    this.needsSweep = true;
  }

  /** Call after answering, so that no reader waits for it. */
  async sweepIfDue(): Promise<void> {
    if (Date.now() < this.nextSweep || this.isClosed) return;
    this.nextSweep = Date.now() + SWEEP_MS;
    this.markStale();
    await this.update();
  }

  close(): void {
    this.isClosed = true;
    for (const watcher of this.watchers.values()) watcher.close();
  }

  private stampOf(file: string): string {
    return stampAt(join(this.site.settings.folder, file));
  }

  private lookAt(address: string): void {
    const page = pageAt(this.site, address);
    if (page) {
      if (page.stamp !== this.stampOf(page.file)) this.touched.add(page.file);
    } else if (!this.site.files.has(address)) {
      const places = [`${address}.md`, `${address}/index.md`, `${address}/README.md`];
      if (places.some((place) => this.stampOf(place))) this.markStale();
    }
  }

  /** One at a time, each on the result of the last. */
  private update(): Promise<Site> {
    const next = this.updates.then(() => this.applyChanges());
    this.updates = next.catch(() => {});
    return next;
  }

  private async applyChanges(): Promise<Site> {
    const earlier = this.site;
    const { wiki, settings, files, folders } = earlier;
    // A name that was not listed and is gone again was an editor's temporary file.
    const touched = [...this.touched].filter((file) => files.has(file) || folders.has(file) || this.stampOf(file));
    const isEditOnly = !this.needsSweep && touched.every((file) => pageIn(earlier, file) && this.stampOf(file));
    this.touched.clear();
    this.needsSweep = false;
    if (isEditOnly) {
      if (touched.length > 0) this.site = await loadSite(wiki, settings, { earlier, edited: touched });
      return this.site;
    }
    const started = Date.now();
    // A folder that was replaced under the same name needs a new watcher.
    for (const folder of touched) this.forget(folder);
    this.site = await loadSite(wiki, settings, { earlier });
    this.watchFolders();
    this.nextSweep = Date.now() + Math.max(SWEEP_MS, SWEEP_SHARE * (Date.now() - started));
    return this.site;
  }

  private forget(folder: string): void {
    this.watchers.get(folder)?.close();
    this.watchers.delete(folder);
  }

  private watchFolders(): void {
    const { folders, settings } = this.site;
    // Linux watches one folder at a time; the others watch a tree for the same price.
    const recursive = process.platform !== "linux";
    for (const folder of this.watchers.keys()) if (!folders.has(folder)) this.forget(folder);
    for (const folder of recursive ? [""] : folders) {
      if (this.watchers.has(folder) || this.isClosed) continue;
      try {
        const watcher = watch(join(settings.folder, folder), { recursive }, (_, name) => {
          const file = joinPath(folder, (name ?? "").replaceAll("\\", "/"));
          if (!isMachinery(file)) this.touched.add(file);
        });
        this.watchers.set(folder, watcher.on("error", () => this.forget(folder)).unref());
      } catch (error) {
        // The system has no watches left, and sweeps must do.
        if (errorCode(error) === "ENOSPC" || errorCode(error) === "EMFILE") return;
      }
    }
  }
}
