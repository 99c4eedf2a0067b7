import { expect, test } from "vitest";
import { scanProject } from "../../scripts/scan/scan.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { readFile } from "../support/project.ts";

/** Top to bottom. Folders in one row may not import each other. */
const LAYERS = [
  ["cli"],
  ["hooks", "mcp", "build"],
  ["survey"],
  ["context", "wiki", "ci-audit", "mcp-audit", "data-dictionary", "write-paths", "site"],
  ["verify"],
  ["database"],
  ["scan"],
  ["core"],
];

const { files } = await scanProject(PLUGIN_ROOT, { cache: "off" });
const sources = files.filter(({ path }) => path.startsWith("scripts/"));
const folderOf = (path) => path.split("/")[1];
const levelOf = (path) => LAYERS.findIndex((row) => row.includes(folderOf(path)));

test("imports point down", () => {
  expect(sources.filter(({ path }) => levelOf(path) < 0).map(({ path }) => path)).toEqual([]);
  const edges = sources.flatMap(({ path, imports }) =>
    imports.flatMap(({ targets }) => targets.map((target) => [path, target])),
  );
  expect(edges.length).toBeGreaterThan(1000);
  const crossing = edges.filter(([from, to]) => to.startsWith("scripts/") && folderOf(from) !== folderOf(to));
  expect(crossing.filter(([from, to]) => levelOf(to) <= levelOf(from))).toEqual([]);
});

test("every source file is reached, and every package that users download is used", () => {
  const imported = new Set(sources.flatMap(({ imports }) => imports.flatMap(({ targets }) => targets)));
  const isEntry = (path) =>
    /^scripts\/(?:cli\/(?:commands\/|main)|hooks\/(?:handlers\/|main)|build\/)|\.(?:browser|d)\.ts$/.test(path);
  expect(sources.map(({ path }) => path).filter((path) => !imported.has(path) && !isEntry(path))).toEqual([]);
  const text = sources.map(({ path }) => readFile(PLUGIN_ROOT, path)).join("\n");
  const { dependencies } = JSON.parse(readFile(PLUGIN_ROOT, "package.json"));
  expect(Object.keys(dependencies).filter((name) => !new RegExp(`["\`]${name}["/]`).test(text))).toEqual([]);
});
