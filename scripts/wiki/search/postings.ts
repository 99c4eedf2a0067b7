// The index as plain data. Nothing here needs Node, so an exported site can ship and read the same shards.

export const SHARD_COUNT = 256;

export interface SearchDocument {
  path: string;
  /** Terms in the body. */
  length: number;
  /** Scales the score: sources and retired pages count for less. */
  standing: number;
  /** It explains the wiki, and is offered unasked only for a word of its name. */
  isGuide: boolean;
  /** For each term, its weighted count in the text, doubled, plus one if the page's name has it. */
  counts: Map<string, number>;
}

/** One entry for each document, by its number. */
export interface Catalogue {
  paths: string[];
  lengths: number[];
  standings: number[];
  guides: number[];
}

/** For each term, its postings as "document count document count…". A string costs nothing until it is split. */
export type Shard = Record<string, string>;

export function shardOf(term: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < term.length; at++) hash = Math.imul(hash ^ term.charCodeAt(at), 0x01000193);
  return (hash >>> 8) % SHARD_COUNT;
}

/** Takes documents one at a time, so that only their postings stay in memory. */
export class PostingsBuilder {
  readonly catalogue: Catalogue = { paths: [], lengths: [], standings: [], guides: [] };
  private readonly postings = new Map<string, number[]>();

  add({ path, length, standing, isGuide, counts }: SearchDocument): void {
    const id = this.catalogue.paths.push(path) - 1;
    this.catalogue.lengths.push(length);
    this.catalogue.standings.push(standing);
    if (isGuide) this.catalogue.guides.push(id);
    for (const [term, count] of counts) {
      const list = this.postings.get(term);
      if (list) list.push(id, count);
      else this.postings.set(term, [id, count]);
    }
  }

  postingsOf(term: string): readonly number[] {
    return this.postings.get(term) ?? [];
  }

  shards(): Shard[] {
    const shards = Array.from({ length: SHARD_COUNT }, (): [string, string][] => []);
    for (const [term, list] of this.postings) shards[shardOf(term)]?.push([term, list.join(" ")]);
    return shards.map((entries) => Object.fromEntries(entries));
  }
}

export function postingsIn(shard: Shard, term: string): number[] {
  return Object.hasOwn(shard, term) ? JSON.parse(`[${shard[term]?.replaceAll(" ", ",")}]`) : [];
}

/** A set of documents that can be searched: the saved index, or the pages changed since. */
export interface Segment {
  catalogue: Catalogue;
  postingsOf(term: string): readonly number[];
  /** Documents that a newer segment replaces. */
  superseded?: ReadonlySet<number>;
}
