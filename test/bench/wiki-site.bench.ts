import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "cheerio";
import { anchor, quoteAt } from "../../scripts/wiki/site/anchor.ts";
import { markdown } from "../../scripts/wiki/site/markdown/parser.ts";
import { LAUNCHER, PLUGIN_ROOT } from "../support/cli.ts";
import { scratchFolder, writeFiles } from "../support/project.ts";
import { page } from "../wiki/support.ts";
import { largeWiki } from "./large-wiki.ts";
import { measureBearings, printMeasure, printRatio } from "./measure.ts";

const ROUNDS = 1000;
const CONFIG = { docsite: { writeFeatures: ["comments", "annotations"] } };
const REPORT_MEMORY = 'process.on("exit", () => console.log(process.resourceUsage().maxRSS / 1024))';

const print = (label, value) => console.log(`  ${label.padEnd(52)} ${value}`);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

async function startServer(cwd) {
  const preload = join(scratchFolder(), "memory.cjs");
  writeFileSync(preload, REPORT_MEMORY);
  const started = performance.now();
  const server = spawn(process.execPath, ["--require", preload, LAUNCHER, "wiki", "serve", "--port", "0"], { cwd });
  const url = String(await once(server.stdout, "data")).trim();
  return {
    startUp: (performance.now() - started) / 1000,
    async get(path) {
      const from = performance.now();
      const response = await fetch(url + path);
      const { byteLength } = await response.arrayBuffer();
      if (!response.ok) throw new Error(`${path} answered ${response.status}`);
      return { seconds: (performance.now() - from) / 1000, kilobytes: byteLength / 1024 };
    },
    async peakMemory() {
      server.kill();
      return Number(String(await once(server.stdout, "data")));
    },
  };
}

async function measureSite() {
  const [small, large] = [largeWiki(50, CONFIG), largeWiki(5000, CONFIG)];
  const [few, many] = [await startServer(small.root), await startServer(large.root)];
  const graph = await many.get("/api/graph");
  const samples = { few: [], many: [] };
  for (let round = 0; round < ROUNDS; round++) {
    samples.few.push(await few.get(`/topics/p${round % 50}`));
    samples.many.push(await many.get(`/topics/p${round * 5}`));
  }
  const cost = (average, size) => average(samples[size].map(({ seconds }) => seconds));
  printRatio("A page at 5,000 pages over one at 50, median", cost(median, "many") / cost(median, "few"), 2);
  printRatio("The same, mean, with the sweeps for changes", cost(mean, "many") / cost(mean, "few"), 2);
  print(
    "Heaviest of those pages (under 100 KB)",
    `${Math.max(...samples.many.map(({ kilobytes }) => kilobytes)).toFixed(0)} KB`,
  );
  for (const path of ["/topics", "/sections/topics", "/"])
    print(`Weight of ${path}`, `${(await many.get(path)).kilobytes.toFixed(0)} KB`);
  const search = `/search?q=${encodeURIComponent(large.prompt)}`;
  print(
    "Start, first search, next search",
    [many.startUp, (await many.get(search)).seconds, (await many.get(search)).seconds]
      .map((s) => `${s.toFixed(2)} s`)
      .join(", "),
  );
  const afterEdit = [];
  for (let round = 0; round < 20; round++) {
    writeFiles(large.root, { ".memex/topics/p1/README.md": page("Edited", large.body(), { slug: "p1" }) });
    afterEdit.push((await many.get("/topics/p1")).seconds);
    await many.get(search);
  }
  print("The first page after an edit", `${median(afterEdit).toFixed(2)} s`);
  await few.peakMemory();
  print("Server's peak memory (under 400 MB)", `${(await many.peakMemory()).toFixed(0)} MB`);
  const build = measureBearings(["wiki", "build"], { cwd: large.root, runs: 1 });
  printMeasure("wiki build (under 400 MB)", build);
  printRatio("The first /api/graph over wiki build", graph.seconds / build.wall, 0.1);
}

/** Notes on Fastify's manual, each followed by one seeded edit whose right answer is known. */
function measureAnchoring() {
  const folder = join(PLUGIN_ROOT, "test/node_modules/fastify/docs/Guides");
  let seed = 1;
  const below = (limit) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const counts = {};
  for (const name of readdirSync(folder).sort()) {
    const $ = load(markdown.render(readFileSync(join(folder, name), "utf8")));
    const text = $("body").text();
    for (const paragraph of $("p")
      .toArray()
      .map((element) => $(element).text())) {
      const words = [...paragraph.matchAll(/\S+/g)];
      const from = text.indexOf(paragraph);
      if (words.length < 16 || from !== text.lastIndexOf(paragraph)) continue;
      const first = below(words.length - 12);
      const last = words[first + below(12)];
      const [start, end] = [from + words[first].index, from + last.index + last[0].length];
      const middle = (start + end) >> 1;
      const edits = {
        "Words put straight before the quote": [
          `${text.slice(0, start)}as we now know, ${text.slice(start)}`,
          start + 16,
        ],
        "A letter of the quote changed": [`${text.slice(0, middle)}§${text.slice(middle + 1)}`, start],
        "Its paragraph deleted": [text.replace(paragraph, ""), null],
      };
      for (const [edit, [edited, expected]] of Object.entries(edits)) {
        const span = anchor(edited, quoteAt(text, { start, end }));
        counts[edit] ??= { found: 0, orphaned: 0, misplaced: 0 };
        counts[edit][
          !span ? "orphaned" : expected !== null && Math.abs(span.start - expected) <= 2 ? "found" : "misplaced"
        ]++;
      }
    }
  }
  for (const [edit, outcomes] of Object.entries(counts))
    print(
      edit,
      Object.entries(outcomes)
        .map(([name, count]) => `${count} ${name}`)
        .join(", "),
    );
}

export default async function benchmark() {
  measureAnchoring();
  await measureSite();
}
