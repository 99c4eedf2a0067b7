import { memoize } from "../../core/collections.ts";
import { writeAtomic } from "../../core/write.ts";
import { listFiles, readPage, stampOf, tryReadPage } from "../pages.ts";
import { statePath, type Wiki, writableStatePath } from "../wiki.ts";
import { documentOf, isSearchable } from "./documents.ts";
import { packParts, withParts } from "./index-file.ts";
import { changedPaths, clearChanged, markChanged } from "./overlay.ts";
import { type Catalogue, PostingsBuilder, postingsIn, type Segment, type Shard, shardOf } from "./postings.ts";

const INDEX = "search-index.bin";
const PARTS = { catalogue: 0, stamps: 1, firstShard: 2 };
/** Changed pages that a search reads afresh. A refresh rebuilds sooner than a prompt, which has a user waiting. */
const OVERLAY_PAGES = { refresh: 32, prompt: 256 };

const searchablePaths = (wiki: Wiki): string[] => listFiles(wiki).filter((path) => isSearchable(wiki.config, path));

async function rebuild(wiki: Wiki): Promise<Segment> {
  const attempt = (write: () => void): void => {
    try {
      write();
    } catch {
      // A wiki that cannot be written to is searched from memory.
    }
  };
  // Cleared first, so that a page written during the build stays marked.
  attempt(() => clearChanged(wiki));
  const builder = new PostingsBuilder();
  const stamps: Record<string, string> = {};
  for (const path of searchablePaths(wiki)) {
    stamps[path] = stampOf(wiki, path);
    const document = await readPage(wiki, path).then(documentOf, () => null);
    if (document) builder.add(document);
  }
  attempt(() =>
    writeAtomic(writableStatePath(wiki, INDEX), packParts([builder.catalogue, stamps, ...builder.shards()])),
  );
  return builder;
}

function differences(wiki: Wiki, stamps: Record<string, string>): string[] {
  const paths = searchablePaths(wiki);
  const present = new Set(paths);
  const gone = Object.keys(stamps).filter((path) => !present.has(path));
  return [...gone, ...paths.filter((path) => stamps[path] !== stampOf(wiki, path))];
}

/**
 * Runs `search` on the saved index and the pages changed since. With `checkDisk` it first looks for changes
 * that no hook saw. An index that is missing, damaged or far behind is rebuilt.
 */
export async function withIndex<T>(wiki: Wiki, checkDisk: boolean, search: (segments: Segment[]) => T): Promise<T> {
  try {
    return await withParts(statePath(wiki, INDEX), async (part) => {
      const marked = changedPaths(wiki);
      const changed = new Set([...marked, ...(checkDisk ? differences(wiki, part(PARTS.stamps)) : [])]);
      if (changed.size > OVERLAY_PAGES[checkDisk ? "refresh" : "prompt"]) throw new Error("the index is far behind");
      markChanged(wiki, [...changed].slice(marked.length));
      const overlay = new PostingsBuilder();
      for (const path of changed) {
        const page = isSearchable(wiki.config, path) ? await tryReadPage(wiki, path) : null;
        const document = page && documentOf(page);
        if (document) overlay.add(document);
      }
      const catalogue = part<Catalogue>(PARTS.catalogue);
      const shard = memoize((number: number) => part<Shard>(PARTS.firstShard + number));
      const superseded = new Set([...changed].map((path) => catalogue.paths.indexOf(path)).filter((id) => id >= 0));
      return search([{ catalogue, superseded, postingsOf: (term) => postingsIn(shard(shardOf(term)), term) }, overlay]);
    });
  } catch {
    return search([await rebuild(wiki)]);
  }
}

export function refreshIndex(wiki: Wiki): Promise<void> {
  return withIndex(wiki, true, () => {});
}
