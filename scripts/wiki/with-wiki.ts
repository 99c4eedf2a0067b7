import { refreshIndex } from "./search/store.ts";
import { openWiki, type Wiki } from "./wiki.ts";

/** Runs a command's work on the wiki here, then brings the search index up to date for the prompt hook. */
export async function withWiki<T>(work: (wiki: Wiki) => Promise<T> | T): Promise<T> {
  const wiki = openWiki();
  const result = await work(wiki);
  await refreshIndex(wiki);
  return result;
}
