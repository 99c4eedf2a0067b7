import { join } from "node:path";
import { expect, test } from "vitest";
import { auditSummary } from "../../scripts/site/audit/summary.ts";
import { extractPage } from "../../scripts/site/extract/page.ts";
import { makeProject, readFile, scratchFolder, writeFiles } from "../support/project.ts";
import { auditSite, BASE, byPath, links, page, planSite, serve } from "./support.ts";

function handBack(cwd, answer) {
  writeFiles(cwd, { "answer.json": JSON.stringify(answer) });
  return { cwd, merge: [join(cwd, "answer.json")] };
}
const pair = (source, target) => ({ source_url: `${BASE}tents/${source}`, target_url: `${BASE}tents/${target}` });
const linkOf = (plan, { source_url, target_url }) =>
  plan.recommendations.find((link) => link.source_url === source_url && link.target_url === target_url);
const tents = () =>
  makeProject({
    "index.html": page("Home", { nav: ["tents/"] }),
    "tents/index.html": page("Tent Guide", { nav: ["pegs.html", "poles.html"] }),
    "tents/pegs.html": page("Steel Pegs", { body: "<p>Our tent guide says to pack carbon poles as well.</p>" }),
    "tents/poles.html": page("Carbon Poles"),
  });

test("navigation known by its class is counted, but never quoted", () => {
  const markup = `<div class="navheader">Prev</div><div class="toc"><p>Table of Contents</p></div>
<div class="wy-nav-content has-nav"><p>Real text.</p><ul class="menu"><li>Soup</li></ul></div><div id="siteFooter">Up</div>`;
  const facts = extractPage(markup, BASE, undefined, true);
  expect([facts.passages.map(({ text }) => text), facts.wordCount]).toEqual([["Real text.", "Soup"], 8]);
});

test("an index file passes its links to its folder only if both have the same content", async () => {
  const home = page("Home", { nav: ["/a"] });
  const { origin, routes } = await serve({ "/": home, "/index.html": home, "/a": page("A", { nav: ["/index.html"] }) });
  const same = byPath((await planSite(`${origin}/`)).pages);
  expect([same["/"].in_degree, same["/index.html"].excluded_as]).toEqual([1, "same page as /"]);
  routes["/index.html"] = page("Other");
  expect(byPath((await planSite(`${origin}/`)).pages)["/"].in_degree).toBe(0);
});

test("a model's anchor cannot take what another link quotes", async () => {
  const anchors = [
    { ...pair("poles.html", ""), anchor: "Tent Guide" },
    { ...pair("pegs.html", "poles.html"), anchor: "guide says", sentence: "Our tent guide says to pack" },
  ];
  const plan = await planSite(tents(), handBack(scratchFolder(), { anchors }));
  expect(plan.merge.rejected.map(({ reason }) => reason.includes('quotes "tent guide"'))).toEqual([true, true]);
  expect(linkOf(plan, pair("pegs.html", "")).anchor_source).toBe("sentence");
});

test("a related link can be declined for good, and a link to a hub cannot", async () => {
  const [site, cwd] = [tents(), scratchFolder()];
  const declined = [pair("pegs.html", "poles.html"), pair("pegs.html", "")];
  const before = await planSite(site, { cwd });
  expect((await planSite(site, handBack(cwd, { anchors: [], declined }))).merge.accepted).toBe(1);
  const plan = await planSite(site, { cwd });
  expect(declined.map((link) => linkOf(plan, link)?.kind)).toEqual([undefined, "spoke-to-hub"]);
  expect(plan.after.links).toBe(before.after.links - 1);
});

test("clusters have names of their own, and a source without prose says so", async () => {
  const cwd = scratchFolder();
  const files = ["a", "b"].flatMap((folder) => [
    [`${folder}/index.html`, page("Guide")],
    [`${folder}/one.html`, page("Stoves", { words: 0 })],
  ]);
  const plan = await planSite(makeProject({ "index.html": page("Home"), ...Object.fromEntries(files) }), { cwd });
  expect(plan.clusters.map(({ label }) => label)).toEqual(["Guide (/a/)", "Guide (/b/)"]);
  const { links: drafts } = JSON.parse(readFile(cwd, ".bearings/link-plan/packet.json"));
  expect(drafts.find(({ source }) => source.name === "Stoves").source.note).toMatch(/nothing to quote/);
});

test("a declined page leaves later packets, and the fix order splits mixed severities", async () => {
  const cwd = scratchFolder();
  const site = makeProject({ "index.html": page("Home", { body: links("a.html"), words: 900 }), "a.html": page("A") });
  const merged = await auditSite(site, handBack(cwd, { rewrites: [], declined: [`${BASE}a.html`, `${BASE}gone`] }));
  expect([merged.merge.accepted, merged.merge.rejected.length]).toEqual([1, 1]);
  const audit = await auditSite(site, { cwd });
  expect(JSON.parse(readFile(cwd, ".bearings/page-audit/packet.json")).pages.map(({ url }) => url)).toEqual([BASE]);
  expect(auditSummary(audit).join("\n")).toMatch(/link-density +1 high, 1 low/);
});
