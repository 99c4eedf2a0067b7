import { type Catalogue, postingsIn, type Shard, shardOf } from "../../search/postings.ts";
import { queryTerms, rank } from "../../search/rank.ts";
import { snippetOf } from "../../search/snippet.ts";
import { contentHref } from "../addresses.ts";
import { type ExportedPage, PAGES_PER_CHUNK } from "../export-data.ts";
import { resultList } from "../result-list.ts";
import { all, closest, fetchDocument, linkStyle, loadData, one } from "./dom.ts";

const SUGGESTIONS = 6;
const RESULTS = 20;
const TYPING_PAUSE_MS = 120;

/** Ranks as the server does, from the few shards that hold the query's terms. */
async function searchExport(query: string, limit: number): Promise<string> {
  const terms = queryTerms(query);
  const [catalogue, shards] = await Promise.all([
    loadData<Catalogue>("catalogue"),
    Promise.all(terms.map((term) => loadData<Shard>(`terms-${shardOf(term)}`))),
  ]);
  const ranked = rank(
    [{ catalogue, postingsOf: (term) => postingsIn(shards[terms.indexOf(term)] ?? {}, term) }],
    terms,
  );
  const rows = ranked.slice(0, limit).map(async ({ path }) => {
    const chunk = await loadData<ExportedPage[]>(`pages-${Math.floor(Number(path) / PAGES_PER_CHUNK)}`);
    const { address, title, passages } = chunk[Number(path) % PAGES_PER_CHUNK] as ExportedPage;
    return { href: contentHref(linkStyle, address), title, address, snippet: snippetOf(passages, terms) };
  });
  return resultList(query, terms, await Promise.all(rows)).markup;
}

async function searchServer(query: string, limit: number): Promise<string> {
  const page = await fetchDocument(`/search?${new URLSearchParams({ q: query, n: String(limit) })}`);
  return one("[data-results]", page)?.innerHTML ?? "";
}

async function showResults(place: HTMLElement, query: string, limit: number, isWanted: () => boolean): Promise<void> {
  try {
    const markup = await (linkStyle.isExport ? searchExport : searchServer)(query, limit);
    if (!isWanted()) return;
    place.innerHTML = markup;
  } catch (error) {
    place.textContent = `The search failed. ${(error as Error).message}`;
  }
  place.hidden = false;
}

function startKeys(input: HTMLInputElement, suggestions: HTMLElement): void {
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.ctrlKey && !event.metaKey && !closest(event.target, "input, textarea, select")) {
      event.preventDefault();
      input.select();
      input.focus();
    }
    if (!closest(event.target, "form.search")) return;
    if (event.key === "Escape") suggestions.hidden = true;
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const stops = [input, ...all("a", suggestions)];
    stops
      .at((stops.indexOf(event.target as HTMLElement) + (event.key === "ArrowDown" ? 1 : -1)) % stops.length)
      ?.focus();
  });
}

export function startSearch(): void {
  const [input, suggestions, results] = [
    one<HTMLInputElement>(".search input"),
    one(".suggestions"),
    one("[data-results]"),
  ];
  if (!input || !suggestions) return;
  let timer = 0;
  input.addEventListener("input", () => {
    const query = input.value;
    clearTimeout(timer);
    if (!query.trim()) suggestions.hidden = true;
    else
      timer = window.setTimeout(
        showResults,
        TYPING_PAUSE_MS,
        suggestions,
        query,
        SUGGESTIONS,
        () => input.value === query,
      );
  });
  document.addEventListener("click", ({ target }) => {
    if (!closest(target, "form.search")) suggestions.hidden = true;
  });
  startKeys(input, suggestions);
  const asked = new URLSearchParams(location.search);
  if (linkStyle.isExport && results && asked.get("q")) {
    input.value = asked.get("q") ?? "";
    results.textContent = "Searching…";
    void showResults(results, input.value, Number(asked.get("n")) || RESULTS, () => true);
  }
}
