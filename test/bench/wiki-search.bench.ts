import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { searchWiki } from "../../scripts/wiki/search/search.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeWiki } from "../wiki/support.ts";
import { QUERY_SETS } from "./wiki-search-queries.ts";

/** The manuals that these two packages ship. The lock files pin their versions. */
const MANUALS = { fastify: "test/node_modules/fastify/docs", undici: "node_modules/undici/docs/docs" };
const TOP = 3;

function manualPages() {
  return Object.entries(MANUALS).flatMap(([name, folder]) =>
    readdirSync(join(PLUGIN_ROOT, folder), { recursive: true })
      .filter((file) => file.endsWith(".md"))
      .sort()
      .map((file) => [`${name}/${file}`, readFileSync(join(PLUGIN_ROOT, folder, file), "utf8")]),
  );
}

/** Pages ranked by how many of `needles` they hold, then by how often. */
function bySubstring(pages, needles) {
  const scored = pages.map(([path, text]) => {
    const counts = needles.map((needle) => text.toLowerCase().split(needle.toLowerCase()).length - 1);
    return { path, held: counts.filter(Boolean).length, total: counts.reduce((sum, count) => sum + count, 0) };
  });
  const ranked = scored.filter(({ held }) => held > 0).sort((a, b) => b.held - a.held || b.total - a.total);
  return ranked.slice(0, TOP).map(({ path }) => path);
}

export default async function benchmark() {
  const pages = manualPages();
  for (const [name, set] of Object.entries(QUERY_SETS)) await measure(pages, name, set);
}

async function measure(pages, setName, { queries, offTopic }) {
  const unknown = queries
    .flatMap(([, ...wanted]) => wanted)
    .find((name) => !pages.some(([path]) => path === `${name}.md`));
  if (unknown) throw new Error(`no page ${unknown}: the manuals have changed`);
  const wiki = openWiki(makeWiki(Object.fromEntries(pages)));
  const ours = async (query, isUnasked) =>
    (await searchWiki(wiki, query, { limit: TOP, isUnasked })).results.map(({ path }) => path.replace(".memex/", ""));
  const engines = {
    "wiki query": (query) => ours(query, false),
    "the prompt hook": (query) => ours(query, true),
    "substring, each word": (query) =>
      bySubstring(
        pages,
        query.split(" ").filter((word) => word.length > 2),
      ),
    "substring, whole query": (query) => bySubstring(pages, [query]),
  };
  console.log(`  ${setName}: ${pages.length} pages, ${queries.length} model-labelled queries`);
  for (const [name, search] of Object.entries(engines)) {
    let found = 0;
    for (const [query, ...wanted] of queries) {
      if ((await search(query)).some((path) => wanted.includes(path.replace(/\.md$/, "")))) found++;
    }
    console.log(`  recall at ${TOP}, ${name.padEnd(24)} ${(found / queries.length).toFixed(2)} (${found})`);
  }
  let silent = 0;
  for (const prompt of offTopic) if ((await ours(prompt, true)).length === 0) silent++;
  console.log(`  off-topic prompts that bring no page: ${silent} of ${offTopic.length}`);
}
