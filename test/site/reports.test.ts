import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { csvReport } from "../../scripts/core/reporters/csv.ts";
import { launchBrowser } from "../support/browser.ts";
import { bearings } from "../support/cli.ts";
import { mermaidFences, parseMermaid } from "../support/mermaid.ts";
import { makeProject, readFile, scratchFolder } from "../support/project.ts";
import { auditSite, BASE, page, planSite, urlset } from "./support.ts";

const NAME = '=1+1 "] | <img src=x onerror=alert(1)> [a](b) `c`';
const ESCAPED = NAME.replaceAll("<", "&lt;");
const SITE = {
  "index.html": page("Home", { nav: ["a/"] }),
  "a/index.html": page(ESCAPED),
  "a/b.html": page(`@${ESCAPED}`, { words: 3 }),
};

test("no CSV cell can be a formula", () => {
  const [, row] = parse(csvReport([..."abcdefg"], [["=A1", " +1", "\t@x", "a;=B1", 'say "hi", ok', -1, null]]), {
    bom: true,
  });
  expect(row).toEqual(["'=A1", "' +1", "'\t'@x", "a;'=B1", 'say "hi", ok', "-1", ""]);
});

test("page text stays text in every report, and the tables sort", async () => {
  const [root, cwd] = [makeProject(SITE), scratchFolder()];
  const results = [await auditSite(root, { cwd, keyword: "tents" }), await planSite(root, { cwd })];
  const browser = await launchBrowser();
  try {
    for (const { reports } of results) {
      const rendered = new MarkdownIt({ html: true }).render(readFile(cwd, reports.markdown));
      expect(rendered).toContain("| &lt;img src=x onerror=alert(1)&gt; [a](b) `c`");
      expect(rendered).not.toMatch(/<img|<a /);
      const cells = [reports.pages, reports.links ?? reports.findings].flatMap((path) =>
        parse(readFile(cwd, path), { bom: true }).flat(),
      );
      expect(cells).toContain(`'${NAME}`);
      expect(cells.filter((cell) => /^[=+@-]/.test(cell))).toEqual([]);

      const tab = await browser.newPage();
      await tab.goto(pathToFileURL(join(cwd, reports.html)).href);
      expect([await tab.locator("img").count(), await tab.textContent("main")]).toEqual([
        0,
        expect.stringContaining(NAME),
      ]);
      const table = tab.locator("table").first();
      const firstColumn = () => table.locator("td:first-child").allTextContents();
      const sorted = (await firstColumn()).sort((a, b) => a.localeCompare(b));
      await table.locator("th").first().click();
      expect(await firstColumn()).toEqual(sorted);
      await table.locator("th").first().click();
      expect(await firstColumn()).toEqual(sorted.toReversed());
    }
  } finally {
    await browser.close();
  }
  const [diagram] = mermaidFences(readFile(cwd, results[1].reports.markdown));
  expect((await parseMermaid(diagram)).getVertices().size).toBe(3);
});

test("the commands keep their contract, and write nothing into a build folder", () => {
  const cwd = makeProject({
    "map.xml": urlset([BASE]),
    ...Object.fromEntries(Object.entries(SITE).map(([path, text]) => [`dist/${path}`, text])),
  });
  const run = (line, folder = cwd) =>
    bearings(line.split(" "), { cwd: folder, env: { XDG_CACHE_HOME: scratchFolder() } });
  expect(run("sitemap-parser map.xml --format urls").stdout).toBe(`${BASE}\n`);
  expect(run(`crawler dist --base-url ${BASE}docs --format json`).json.pages[1].url).toBe(`${BASE}docs/a/b.html`);
  expect(run("page-audit dist --fail-on high")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(".bearings/page-audit/report.md"),
  });
  expect(run("link-plan .", join(cwd, "dist"))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("3 pages"),
  });
  expect(existsSync(join(cwd, "dist/.bearings"))).toBe(false);
  expect(run("link-plan dist/index.html")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is an HTML page"),
  });
});
