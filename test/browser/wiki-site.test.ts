import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { exportSite } from "../../scripts/wiki/site/export/export.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { launchBrowser } from "../support/browser.ts";
import { writeFiles } from "../support/project.ts";
import { serveWiki } from "../wiki/site/support.ts";
import { makeWiki, page } from "../wiki/support.ts";

const SENTENCE = "A chargeback is **retried three times** by [[the-worker|the worker]] before it fails.";
const PAGES = {
  "index.md": "# Index\n\n- [[refunds]]\n",
  "topics/refunds/README.md": page("Refunds", `Money goes back.\n\n${SENTENCE}\n\nHolidays delay it.`),
  "notes/worker.md": page('"The <img src=x> worker"', "It sleeps at night.", { slug: "the-worker" }),
  "notes/alone.md": page("Alone"),
};

const browser = await launchBrowser();
afterAll(() => browser.close());

/** A tab that fails its test on a script error, a breach of the content policy or a request to another site. */
async function openTab(url, options = {}) {
  const tab = await browser.newPage(options);
  const faults = [];
  tab.on("pageerror", (error) => faults.push(error.message));
  tab.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  tab.on(
    "request",
    (request) => /^(?:file:|blob:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await tab.close();
    expect(faults).toEqual([]);
  });
  await tab.goto(url);
  return tab;
}

const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const titleOf = (tab) => () => tab.textContent("main h1");
const marked = (tab) => async () => (await tab.locator("article mark").allTextContents()).join("");

/** The middle of a page's dot, found by its colour. */
async function findDot(tab, selector) {
  await tab.waitForSelector(`${selector}[aria-busy=false]`);
  return tab.$eval(selector, (canvas) => {
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] > 60 && data[at + 2] - data[at] > 100)
        return { x: (at / 4) % width, y: Math.floor(at / 4 / width) + 3 };
    }
  });
}

test.each(["server", "export"])("search, follow a link and open the graph: %s", async (kind) => {
  const root = makeWiki(PAGES);
  if (kind === "export") await exportSite(openWiki(root));
  const tab = await openTab(
    kind === "server" ? (await serveWiki(PAGES)).url : pathToFileURL(join(root, "dist/index.html")).href,
  );
  await tab.keyboard.press("/");
  await tab.keyboard.type("chargebacks");
  await eventually(() => tab.locator(".suggestions mark").allTextContents()).toEqual(["chargeback"]);
  await tab.keyboard.press("Enter");
  await tab.click("main .results a");
  await tab.click("article a");
  await eventually(titleOf(tab)).toBe("The <img src=x> worker");
  expect(await findDot(tab, "[data-local-graph]")).toBeDefined();

  await tab.click(".sidebar >> text=Graph");
  await eventually(() => tab.textContent(".graph-panel h2")).toBe("5 pages, 2 links");
  expect(await tab.getAttribute("[data-graph]", "aria-label")).toBe("5 pages and their links, in 3D");
  await findDot(tab, "[data-graph]");
  const picture = () => tab.$eval("[data-graph]", (canvas) => canvas.toDataURL());
  const unturned = await picture();
  await tab.dragAndDrop("[data-graph]", "[data-graph]", {
    sourcePosition: { x: 5, y: 5 },
    targetPosition: { x: 150, y: 40 },
  });
  await eventually(picture).not.toBe(unturned);
  await tab.getByLabel("2D", { exact: true }).check();
  await tab.getByLabel("Hide orphans").check();
  expect(await tab.getAttribute("[data-graph]", "aria-label")).toBe("3 pages and their links, in 2D");
  const [download] = await Promise.all([tab.waitForEvent("download"), tab.click("text=Export JSON")]);
  expect(JSON.parse(Buffer.concat(await (await download.createReadStream()).toArray())).summary.orphans).toEqual([
    "notes/alone",
  ]);
  await tab.click("[data-graph]", { position: await findDot(tab, "[data-graph]") });
  expect(await tab.locator(".graph-panel a").allTextContents()).toContain("The <img src=x> worker");
  await tab.click(".graph-panel >> text=Refunds");
  await eventually(titleOf(tab)).toBe("Refunds");
});

test("sign in, ask a question, comment, reply, edit and resolve", async () => {
  const site = await serveWiki(PAGES, { auth: "token" }, { MEMEX_DOCSITE_TOKEN: "sesame", MEMEX_DOCSITE_USER: "ada" });
  const tab = await openTab(`${site.url}/sign-in`);
  await tab.getByLabel("Token").fill("sesame");
  await tab.click("main button");
  await tab.click(".sidebar >> text=Open questions");
  await tab.click("text=Ask a question");
  await tab.getByLabel("Title").fill("Who pays the fee?");
  await tab.click("text=Submit");
  await eventually(titleOf(tab)).toBe("Who pays the fee?");

  const write = async (form, words) => {
    await tab.fill(`${form} textarea`, words);
    await tab.click(`${form} [type=submit]`);
    await tab.waitForSelector(`.note .prose >> text=${words}`);
  };
  await write(".notes > form", "The bank");
  await tab.click("[data-act=reply]");
  await write(".note form", "Or the shop");
  await tab.click("[data-act=edit]");
  await write(".note form", "The card's bank");
  await tab.reload();
  expect(await tab.locator(".thread .prose p").allTextContents()).toEqual(["The card's bank", "Or the shop"]);
  await tab.click("text=Resolve this question");
  await tab.click("text=Mark as resolved");
  await tab.waitForSelector("text=No question is open.");
  expect(site.log().map((entry) => entry.replace(/\|.*\(/, "("))).toEqual([
    "open-question (by ada)",
    "comment (by ada)",
    "comment (by ada)",
    "resolved (by ada)",
  ]);
});

test("an annotation is found again after the page is edited, and is an orphan once its words are gone", async () => {
  const site = await serveWiki(PAGES);
  const tab = await openTab(`${site.url}/topics/refunds`);
  await tab.click("article p >> nth=1", { clickCount: 3, position: { x: 5, y: 10 } });
  await tab.click(".popover >> text=Annotate");
  await tab.fill(".popover textarea", "Since when?");
  await tab.click(".popover [type=submit]");
  await eventually(marked(tab)).toBe("A chargeback is retried three times by the worker before it fails.");

  const edit = async (body) => {
    writeFiles(site.root, { ".memex/topics/refunds/README.md": page("Refunds", body) });
    await tab.reload();
  };
  await edit(`## New\n\nA long new opening.\n\n- ${SENTENCE.replace("three", "five")}`);
  await eventually(marked(tab)).toBe("A chargeback is retried five times by the worker before it fails.");
  await tab.click("article mark");
  expect(await tab.textContent(".popover")).toContain("Since when?");
  await edit("A chargeback goes to the bank.");
  await tab.waitForSelector(".orphans >> text=Since when?");
  expect([await marked(tab)(), site.log()]).toEqual(["", ["annotation | topics/refunds/README (by anonymous)"]]);
});

test("three columns, two, then a menu, and a theme that is remembered", async () => {
  const wide = `| ${"a long cell | ".repeat(20)}\n|${"-|".repeat(20)}\n\n${"x".repeat(300)}`;
  const tab = await openTab(`${(await serveWiki({ "a.md": page("A", wide) })).url}/a`, { colorScheme: "dark" });
  for (const [width, columns] of [
    [1024, 3],
    [720, 2],
    [360, 1],
  ]) {
    await tab.setViewportSize({ width, height: 800 });
    const measured = await tab.$eval(".layout", (layout) => [
      getComputedStyle(layout).gridTemplateColumns.split(" ").length,
      document.documentElement.scrollWidth <= innerWidth,
    ]);
    expect([...measured, await tab.isVisible(".sidebar")]).toEqual([columns, true, columns > 1]);
  }
  await tab.click("[data-menu]");
  expect(await tab.isVisible(".sidebar")).toBe(true);
  const isDark = () =>
    tab.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]) < 128);
  expect(await isDark()).toBe(true);
  await tab.click("[data-theme-switch]");
  await tab.reload();
  expect(await isDark()).toBe(false);
});
