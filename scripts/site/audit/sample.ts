import { compareText, groupBy } from "../../core/collections.ts";
import { sha256 } from "../../core/hash.ts";
import { parentPath, pathAndQuery, pathOf } from "../url.ts";

/**
 * The same URLs on every run and on every host, in their given order. Top folders take turns,
 * and so do the folders inside each, so that every template is met.
 */
export function sampleUrls(urls: readonly string[], size: number): string[] {
  const shuffled = urls
    .map((url) => ({ url, folder: parentPath(pathOf(url)), key: pathOf(url) === "/" ? "" : sha256(pathAndQuery(url)) }))
    .sort((a, b) => compareText(a.key, b.key));
  const inTurns = <T>(groups: Iterable<T[]>): T[] =>
    [...groups]
      .flatMap((group) => group.map((item, turn) => ({ item, turn })))
      .sort((a, b) => a.turn - b.turn)
      .map(({ item }) => item);
  const sections = [...groupBy(shuffled, ({ folder }) => folder.split("/")[1]).values()];
  const ordered = inTurns(sections.map((section) => inTurns(groupBy(section, ({ folder }) => folder).values())));
  const chosen = new Set(ordered.slice(0, size).map(({ url }) => url));
  return urls.filter((url) => chosen.has(url));
}
