import { existsSync } from "node:fs";
import { join } from "node:path";
import { groupBy, tally } from "../../../core/collections.ts";
import { UserError } from "../../../core/errors.ts";
import { targetFolder } from "../../../core/paths.ts";
import { readTable } from "./table.ts";

const LEAST_SCORE = 0.4;

export interface MappedPage {
  url: string;
  /** Null for a page that is to stand alone. */
  clusterId: string | null;
  isHub: boolean;
  keyword: string | null;
}

export interface HandOff {
  pages: MappedPage[];
  clusters: Map<string, { label: string; hubUrl: string | null }>;
}

async function readSummary(path: string): Promise<HandOff["clusters"]> {
  const clusters: HandOff["clusters"] = new Map();
  if (!existsSync(path)) return clusters;
  await readTable(path, { required: [[["cluster id"]]], wanted: "cluster_id" }, (row) => {
    const id = row("cluster id") ?? "";
    clusters.set(id, { label: row("parent topic", "cluster label") || id, hubUrl: row("hub url") || null });
  });
  return clusters;
}

async function readPageMap(path: string): Promise<MappedPage[]> {
  const pages: MappedPage[] = [];
  await readTable(path, { required: [[["url"], ["cluster id"]]], wanted: "url and cluster_id" }, (row) => {
    const role = row("role")?.toLowerCase();
    const clusterId = role === "orphan" || role === "standalone" ? null : row("cluster id") || null;
    const keyword = row("keyword", "primary keyword", "target keyword") || null;
    pages.push({ url: row("url") ?? "", clusterId, isHub: role === "hub", keyword });
  });
  return pages;
}

/** A row for each keyword. A page takes its commonest label, and its best keyword under that label. */
async function readKeywordMap(path: string, clusters: HandOff["clusters"]): Promise<MappedPage[]> {
  const rows: { url: string; label: string; keyword: string; score: number }[] = [];
  const shape = { required: [[["recommended url"], ["cluster label"]]], wanted: "recommended_url and cluster_label" };
  await readTable(path, shape, (row) => {
    const written = (row("page similarity score") ?? "1").replace(",", ".");
    const score = Number.parseFloat(written) / (written.endsWith("%") ? 100 : 1);
    const [url, label, keyword = ""] = [row("recommended url"), row("cluster label"), row("keyword")];
    if (url && label && score >= LEAST_SCORE) rows.push({ url, label, keyword, score });
  });
  const ids = new Map([...clusters].map(([id, { label }]) => [label, id]));
  return [...groupBy(rows, ({ url }) => url)].map(([url, keywords]) => {
    const counts = new Map(tally(keywords.map(({ label }) => label)));
    const best = keywords.reduce((a, b) =>
      ((counts.get(b.label) ?? 0) - (counts.get(a.label) ?? 0) || b.score - a.score) > 0 ? b : a,
    );
    return { url, clusterId: ids.get(best.label) ?? best.label, isHub: false, keyword: best.keyword || null };
  });
}

/** The clusters that a keyword clustering tool has chosen. */
export async function readHandOff(folder: string): Promise<HandOff> {
  targetFolder(folder);
  const clusters = await readSummary(join(folder, "cluster_summary.csv"));
  const [pageMap, keywordMap] = [join(folder, "page_map.csv"), join(folder, "keyword_page_map.csv")];
  if (existsSync(pageMap)) return { pages: await readPageMap(pageMap), clusters };
  if (existsSync(keywordMap)) return { pages: await readKeywordMap(keywordMap, clusters), clusters };
  throw new UserError("holds neither page_map.csv nor keyword_page_map.csv", {
    file: folder,
    remedy: "Name the folder that does",
  });
}
