import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { createPage } from "../../scripts/wiki/edit/create.ts";
import { initWiki } from "../../scripts/wiki/init.ts";
import { loadProfile, profileNames } from "../../scripts/wiki/profiles.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { makeProject, readFile, snapshot, writeFiles } from "../support/project.ts";
import { CONFIG, findingsOf, makeWiki } from "./support.ts";

test.each(profileNames())("%s lints clean, and has a place for each of its types", async (profile) => {
  expect(schemaFaults("wiki-profile", loadProfile(profile))).toEqual([]);
  const root = makeProject();
  expect(schemaFaults("wiki-init", { schema_version: 1, ...(await initWiki(root, { profile })) })).toEqual([]);
  expect(await findingsOf(root)).toEqual([]);
  const wiki = openWiki(root);
  for (const kind of wiki.config.frontmatter.enum.type)
    await createPage(wiki, { kind, title: `A ${kind}`, related: ["README.md"] });
  expect(await findingsOf(root, "index-only", "source-not-ingested")).toEqual([]);
});

test("CLAUDE.md keeps its bytes, and none is made beside an AGENTS.md", async () => {
  const root = makeProject({ "CLAUDE.md": "\ufeff# Mine\r\nNo last newline" });
  expect((await initWiki(root)).updated).toEqual(["CLAUDE.md"]);
  expect(readFile(root, "CLAUDE.md")).toMatch(/^\ufeff# Mine\r\nNo last newline\r\n\r\n<!-- bearings-wiki -->\r\n/);
  const agents = makeProject({ "AGENTS.md": "Mine" });
  await initWiki(agents);
  expect(snapshot(agents)["CLAUDE.md"]).toBeUndefined();
});

test.each([
  [{}, { profile: "nonsense" }, "unknown profile"],
  [{ ".memex/notes.md": "mine" }, {}, "exists already"],
  [{ "memex.config.json": {} }, {}, "exists already"],
  [{ "c.json": { root: "../out" } }, { config: "c.json" }, "leads outside"],
  [{ "c.json": { readmeRequired: ["nowhere/*"] } }, { config: "c.json" }, "outside allowedTopLevel"],
])("%j with %j is refused, and nothing changes", async (files, options, reason) => {
  const root = makeProject(files);
  const before = snapshot(root);
  await expect(initWiki(root, { ...options, config: options.config && join(root, options.config) })).rejects.toThrow(
    reason,
  );
  expect(snapshot(root)).toEqual(before);
});

test("--missing adds absent files only", async () => {
  const root = makeProject();
  await initWiki(root);
  writeFiles(root, { ".memex/AGENTS.md": null, ".memex/index.md": "Mine" });
  expect((await initWiki(root, { missing: true })).created).toEqual([".memex/AGENTS.md"]);
  expect(readFile(root, ".memex/index.md")).toBe("Mine");
});

test("a custom config or profile gives a wiki that lints clean", async () => {
  const frontmatter = { required: ["title", "type", "team"], enum: { type: ["recipe"], status: ["live"] } };
  const root = makeProject({ "c.json": { ...CONFIG, profile: "kitchen", root: "docs/wiki", frontmatter, mine: 1 } });
  await initWiki(root, { config: join(root, "c.json") });
  expect([await findingsOf(root), openWiki(root).config.mine]).toEqual([[], 1]);

  const profile =
    "name: kitchen\ndescription: Food.\nconfig: { allowedTopLevel: [dishes] }\nfolders:\n  dishes: { holds: Recipes, type: recipe }\n";
  const other = makeProject({ "kitchen.yaml": profile });
  await initWiki(other, { profile: join(other, "kitchen.yaml") });
  expect((await createPage(openWiki(other), { kind: "recipe", title: "Soup" })).path).toBe(".memex/dishes/soup.md");
  expect(await findingsOf(other, "index-only")).toEqual([]);
});

test("a config of another profile and engine loads", async () => {
  expect(await findingsOf(makeWiki({}, { $schema: "x", profile: "venture", search: { engine: "tantivy" } }))).toEqual(
    [],
  );
});

test("the pointer is reported in the file that CLAUDE.md links to", async () => {
  const root = makeProject({ "AGENTS.md": "# Rules\n" });
  symlinkSync("AGENTS.md", join(root, "CLAUDE.md"));
  expect((await initWiki(root)).updated).toEqual(["AGENTS.md"]);
  expect(readFile(root, "AGENTS.md")).toContain("<!-- bearings-wiki -->");
});
