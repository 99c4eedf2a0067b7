import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { bearings, PLUGIN_ROOT } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";
import { measureBearings, measureNode, printMeasure, printRatio } from "./measure.ts";

const BASE = "https://fell.example/";
const range = (length) => Array.from({ length }, (_, at) => at);
const word = (number) => `w${number.toString(26).replace(/\d/g, (digit) => "qrstuvwxyz"[digit])}o`;

// Each peer stays on the server, and fails unless it read everything.
const LINKINATOR = `import { check } from "linkinator"; const [origin, least] = process.argv.slice(1);
  const { links } = await check({ path: origin + "/", recurse: true, concurrency: 5, linksToSkip: async (url) => !url.startsWith(origin + "/") });
  const read = links.filter(({ status }) => status === 200).length;
  if (read < least) throw new Error("read only " + read + " pages")`;
const SITEMAPPER = `import Sitemapper from "sitemapper";
  const { sites } = await new Sitemapper({ url: process.argv[1], timeout: 120000 }).fetch();
  console.log(JSON.stringify(sites)); process.exit(sites.length === 50000 ? 0 : 1)`;
const measurePeer = (script, ...args) =>
  measureNode(["--input-type=module", "-e", script, ...args], { cwd: join(PLUGIN_ROOT, "test") });

async function withServer(root, work) {
  const server = spawn(process.execPath, [join(PLUGIN_ROOT, "test/bench/site-server.mjs"), root], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    work(String(await once(server.stdout, "data")).trim());
  } finally {
    server.kill();
  }
}

function compare(label, peer, ours, theirs) {
  printMeasure(`bearings, ${label}`, ours);
  printMeasure(`${peer}, ${label}`, theirs);
  printRatio(`time against ${peer}`, ours.wall / theirs.wall, 1);
  printRatio(`CPU against ${peer}`, ours.cpu / theirs.cpu);
}

/** 1,000 pages of about 14 KB, as a manual's are. */
function manual() {
  const link = (to) => `<a href="/${to === 0 ? "" : `${word(to)}.html`}">Section ${word(to)}</a>`;
  const paragraph = (at) =>
    `<p>${"A sentence of the usual length, with <em>some</em> stress and a <code>name</code> in it. ".repeat(7)}${link(at % 1000)}</p>`;
  const page = (at) =>
    `<!doctype html><title>Page ${at}</title><nav>${range(12).map(link).join("")}</nav><main><h1>Page ${at}</h1>${range(
      20,
    )
      .map((step) => paragraph(at * 7 + step))
      .join("")}</main>`;
  return makeProject(
    Object.fromEntries(range(1000).map((at) => [at === 0 ? "index.html" : `${word(at)}.html`, page(at)])),
  );
}

function crawl(origin) {
  const args = ["crawler", origin, "--concurrency", "5", "--format", "json"];
  const pages = bearings(args).json.pages.filter(({ status }) => status === 200).length;
  compare(
    `a crawl of ${pages} pages`,
    "linkinator",
    measureBearings(args),
    measurePeer(LINKINATOR, origin, String(pages - 1)),
  );
}

function sitemapOf(extra) {
  const entry = (at) =>
    `<url><loc>${BASE}articles/${word(at)}-guide</loc><lastmod>2024-03-01</lastmod><changefreq>daily</changefreq><priority>0.5</priority>${extra(at)}</url>\n`;
  return `<?xml version="1.0" encoding="UTF-8"?><urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${range(50_000).map(entry).join("")}</urlset>`;
}

async function sitemaps() {
  const alternate = (at, language) =>
    `<xhtml:link rel="alternate" hreflang="${language}" href="${BASE}${language}/articles/${word(at)}-guide"/>`;
  const image = (at, view) =>
    `<image:image><image:loc>${BASE}media/2024/03/${word(at)}-${view}.jpg</image:loc></image:image>`;
  const rich = (at) =>
    [
      ..."de fr es it nl pt".split(" ").map((language) => alternate(at, language)),
      ...range(3).map((view) => image(at, view)),
    ].join("");
  const files = { "plain.xml": sitemapOf(() => ""), "rich.xml": sitemapOf(rich) };
  const size = (name) => `a ${Math.round(files[name].length / 1e6)} MB sitemap`;
  await withServer(makeProject(files), (origin) => {
    const parse = (name, runs) =>
      measureBearings(["sitemap_parser", `${origin}/${name}`, "--timeout", "120", "--format", "json"], { runs });
    compare(size("plain.xml"), "sitemapper", parse("plain.xml"), measurePeer(SITEMAPPER, `${origin}/plain.xml`));
    const large = parse("rich.xml", 1);
    printMeasure(`bearings, ${size("rich.xml")}`, large);
    printRatio("its memory against 300 MB", large.memory / 300, 1);
  });
}

/** Half the pages in small folders and half in one flat one, with 20 links each. One in 50 is an orphan. */
function plan(pages) {
  const urlOf = (at) => {
    const slug = `${word(at % (pages / 25))}-${word(3000 + (at % 97))}-${word(9000 + at)}`;
    return at === 0
      ? BASE
      : at % 2
        ? `${BASE}blog/${slug}`
        : `${BASE}${word(Math.floor(at / 60))}/${at % 60 ? slug : ""}`;
  };
  const targets = (at) =>
    range(20)
      .map((step) => (step < 5 ? step * 60 : (at * 31 + step * step * 977) % pages))
      .filter((to) => to % 50 !== 7);
  const rows = range(pages).flatMap((at) =>
    targets(at).map((to) => `"Hyperlink","${urlOf(at)}","${urlOf(to)}","${word(to)}","true"`),
  );
  const cwd = makeProject({
    "urls.txt": range(pages).map(urlOf).join("\n"),
    "links.csv": `Type,Source,Destination,Anchor,Follow\n${rows.join("\n")}`,
  });
  const measure = measureBearings(["link-plan", "urls.txt", "--no-crawl", "--links", "links.csv", "--format", "json"], {
    cwd,
    runs: 1,
  });
  printMeasure(`bearings, a plan for ${pages} pages`, measure);
  return measure;
}

/** `BENCH_SITE` names a real site's folder to compare the crawlers on instead. */
export default async function benchmark() {
  await withServer(process.env.BENCH_SITE ?? manual(), crawl);
  if (process.env.BENCH_SITE) return;
  await sitemaps();
  const [small, large] = [plan(5000), plan(50_000)];
  printRatio("its memory against 1 GB", large.memory / 1024, 1);
  printRatio("CPU for 50,000 pages against 5,000", large.cpu / small.cpu, 12);
}
