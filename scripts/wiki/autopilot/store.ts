import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../core/errors.ts";
import { pathInside, shownPath } from "../../core/paths.ts";
import { tryReadText } from "../../core/text.ts";
import { writeAtomic } from "../../core/write.ts";
import { timestampOf } from "../dates.ts";
import { DEFAULT_ROOT } from "../locate.ts";
import { appendLines } from "../store-files.ts";
import type { Wiki } from "../wiki.ts";

const STORE = ".autopilot";

/** The autopilot's folder. Names given to it are relative to that. */
export class Store {
  readonly wiki: Wiki;
  readonly folder: string;

  constructor(wiki: Wiki) {
    this.wiki = wiki;
    // memex keeps it under `.memex/` whatever the root is.
    const places = [join(wiki.root, STORE), join(wiki.project, DEFAULT_ROOT, STORE)];
    this.folder = places.find((place) => existsSync(join(place, "state.json"))) ?? pathInside(wiki.root, STORE);
  }

  get isInstalled(): boolean {
    return this.has("state.json");
  }

  path(name: string): string {
    return pathInside(this.folder, name);
  }

  /** From the project. */
  shown(name = ""): string {
    return shownPath(this.wiki.project, join(this.folder, name));
  }

  has(name: string): boolean {
    return existsSync(join(this.folder, name));
  }

  read(name: string): string | null {
    return this.has(name) ? tryReadText(this.path(name)) : null;
  }

  /** Undefined if the file is missing or damaged. */
  readJson(name: string): unknown {
    try {
      return JSON.parse(this.read(name) ?? "");
    } catch {
      return undefined;
    }
  }

  write(name: string, text: string | Uint8Array): void {
    writeAtomic(this.path(name), text, this.shown(name));
  }

  writeJson(name: string, value: unknown): void {
    this.write(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  append(name: string, entry: object): void {
    appendLines(this.path(name), `${JSON.stringify({ ts: timestampOf(), ...entry })}\n`);
  }

  record(phase: string, run_id: string | null, details: object = {}): void {
    this.append("history.jsonl", { phase, run_id, ...details });
  }
}

export function installedStore(wiki: Wiki): Store {
  const store = new Store(wiki);
  if (store.isInstalled) return store;
  throw new UserError("the autopilot is not installed", { remedy: 'Run "bearings wiki autopilot install"' });
}

export const runFolder = (run: string): string => `runs/${run}`;
export const workerFolder = (run: string, worker: string): string => `runs/${run}/${worker}`;
