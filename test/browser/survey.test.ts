import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { SHOP } from "../context/projects.ts";
import { launchBrowser } from "../support/browser.ts";
import { bearings } from "../support/cli.ts";
import { makeRepository } from "../support/project.ts";

const MARKUP = '<img src=x onerror="document.title=1">';
const root = makeRepository({
  ...SHOP,
  "package.json": { ...SHOP["package.json"], description: MARKUP },
  "AGENTS.md": "Run `pnpm run gone`, then `pnpm run lost`.\n\nSee `src/missing.ts`.\n",
  ".github/workflows/ci.yml":
    "on: push\njobs:\n  a:\n    runs-on: ubuntu-latest\n    steps:\n      - uses: some/action@main\n",
  "db/schema.sql": "create table users (id int primary key); create table notes (user_id int references users);",
  "api/route.ts": 'import { load } from "../store/load.ts";\nexport const route = () => load();',
  "store/load.ts": "export const load = () => 1;",
  "tools/one.ts": 'import { load } from "../store/load.ts";\nload();',
});
const { findings, report } = bearings(["survey", root, "--format", "json"]).json;
const address = pathToFileURL(join(root, report)).href;

const browser = await launchBrowser();
afterAll(() => browser.close());

async function open(options) {
  const page = await (await browser.newContext(options)).newPage();
  const events = [];
  page.on("request", (request) => events.push(request.url())).on("pageerror", (error) => events.push(error.message));
  await page.goto(address);
  return { page, events, shownRows: () => page.locator("table.findings tbody tr:visible").count() };
}

test("it is one file that draws its pictures, and shows the project's text as text", async () => {
  const { page, events } = await open();
  for (const section of ["scan-project", "gaps", "ci-audit", "data-dictionary"]) {
    expect((await page.locator(`#${section} svg`).first().boundingBox()).height, section).toBeGreaterThan(40);
  }
  expect(await page.locator("header").innerText()).toContain(MARKUP);
  expect([await page.title(), events]).toEqual(["shop: survey", [address]]);
});

test("findings can be filtered by severity, section, text and rule", async () => {
  const { page, shownRows } = await open();
  const counted = (fits) => findings.filter(fits).length;
  expect(await shownRows()).toBe(findings.length);
  await page.selectOption("[data-filter=section]", "verify");
  expect(await shownRows()).toBe(3);
  await page.selectOption("[data-filter=severity]", "high");
  expect(await shownRows()).toBe(counted(({ section, severity }) => section === "verify" && severity === "high"));
  await page.fill(".filters input", "LOST");
  expect(await page.locator("[role=status]").innerText()).toBe(`1 of ${findings.length}`);
  await page.click("#first a[data-rule=script]");
  expect(await shownRows()).toBe(2);
});

test("a module lights up its own imports", async () => {
  const { page } = await open();
  await page.locator(".map .module", { hasText: "api" }).first().hover();
  expect(await page.locator(".map .lit").count()).toBe(1);
  expect(await page.locator(".map .faded").count()).toBeGreaterThan(0);
});

test("it reads whole with no script, and fits a phone", async () => {
  const { page, shownRows } = await open({ javaScriptEnabled: false, viewport: { width: 390, height: 800 } });
  expect(await shownRows()).toBe(findings.length);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});
