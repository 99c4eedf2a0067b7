import { unique } from "../../core/collections.ts";
import type { ReportFolder } from "../../core/report-folder.ts";
import { readChecked } from "../../core/schemas.ts";
import { type Crawl, isPage } from "../crawl/types.ts";
import { type Merged, readSaved } from "../hand-back.ts";
import { normaliseUrl } from "../url.ts";

const SAVED = "page-audit/declined.json";
const SCHEMA = "page-audit-merge";

interface HandBack {
  declined?: string[];
}

/** The pages that a model chose not to rewrite, now or earlier. New ones are saved, and counted in `merge`. */
export function declinedPages(
  crawl: Crawl,
  folder: ReportFolder,
  files: readonly string[],
  merge: Merged | null,
): Set<string> {
  const saved = readSaved<HandBack>(folder, SAVED, SCHEMA)?.declined ?? [];
  const fresh: string[] = [];
  for (const url of files.flatMap((file) => readChecked<HandBack>(file, SCHEMA).declined ?? [])) {
    const page = crawl.find(normaliseUrl(url, crawl.start) ?? "");
    if (page && isPage(page)) fresh.push(page.url);
    else merge?.rejected.push({ item: url, reason: "is not a page of this audit. Copy the URL from the packet" });
  }
  if (merge) merge.accepted += fresh.length;
  const declined = unique([...saved, ...fresh]);
  if (fresh.length > 0) folder.writeJson(SAVED, { rewrites: [], declined });
  return new Set(declined);
}
