import { isAbsolute, resolve } from "node:path";
import { uniqueBy } from "../../core/collections.ts";
import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { isInside, realLocation } from "../../core/paths.ts";
import { runProgram } from "../../core/process.ts";
import { asList, asRecord, asString } from "../../core/values.ts";
import { percentDecode } from "../links/resolver.ts";
import { isOwnFile } from "../pages.ts";
import { inWiki, type Wiki } from "../wiki.ts";
import type { Ranked } from "./rank.ts";

function wikiPathOf(wiki: Wiki, file: string): string | undefined {
  const path = file.replace(/^qmd:\/\/[^/]*\//, "");
  // qmd gives the names in its own addresses in lower case.
  const spellings = [path, percentDecode(path), path.replace(/(?<=^|\/)readme\.md$/, "README.md")];
  return spellings
    .flatMap((spelling) =>
      isAbsolute(spelling) ? spelling : [wiki.root, wiki.project].map((base) => resolve(base, spelling)),
    )
    .map((absolute) => inWiki(wiki, isInside(wiki.root, absolute) ? absolute : realLocation(absolute)) ?? "")
    .find((candidate) => isOwnFile(wiki, candidate));
}

/** qmd's hits inside the wiki, in its order. Empty on any failure. */
export function askQmd(wiki: Wiki, query: string, limit: number): Ranked[] {
  try {
    const args = ["query", "--json", "-n", String(limit), "--", query.slice(0, WIKI_LIMITS.queryCharacters)];
    const run = runProgram(process.env.MEMEX_QMD_BIN || "qmd", args, { cwd: wiki.root, timeoutMs: WIKI_LIMITS.qmdMs });
    if (run.status !== 0) return [];
    const answer: unknown = JSON.parse(run.stdout);
    const hits = asList(Array.isArray(answer) ? answer : (asRecord(answer).results ?? asRecord(answer).hits));
    const ranked = hits.map(asRecord).flatMap((hit, at) => {
      const path = wikiPathOf(wiki, asString(hit.file ?? hit.filepath ?? hit.path) ?? "");
      return path ? { path, score: typeof hit.score === "number" ? hit.score : 1 / (at + 1), isTelling: true } : [];
    });
    return uniqueBy(ranked, ({ path }) => path);
  } catch {
    return [];
  }
}
