import { readFileSync } from "node:fs";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { afterAll, expect, test } from "vitest";
import { SHOP } from "../context/projects.ts";
import { LAUNCHER } from "../support/cli.ts";
import { makeProject, readFile, writeFiles } from "../support/project.ts";

const client = new Client({ name: "test", version: "1" });
await client.connect(
  new StdioClientTransport({ command: process.execPath, args: [LAUNCHER, "mcp"], env: process.env }),
);
afterAll(() => client.close());

const call = async (name, input) => JSON.parse((await client.callTool({ name, arguments: input })).content[0].text);
const store = (members) => ({ "src/store.ts": `export class Store {\n${members}\n}\n` });

test("the semantic diff decides whether the model is needed", async () => {
  const root = makeProject({ ...SHOP, ...store("find(id) {}") });
  const next = async (files) => {
    writeFiles(root, files);
    const { needs_model, changes } = await call("generate_agents_md", { project_path: root });
    return [needs_model, ...changes.map(({ change, name, impact }) => `${change} ${name} ${impact}`)];
  };
  const first = await call("generate_agents_md", { project_path: root });
  expect(first).toMatchObject({ needs_model: true, documents: [{ path: "AGENTS.md", action: "created" }] });
  expect(JSON.parse(readFileSync(first.payload_path, "utf8")).shared_names[0]).toContain("src/store.ts:Store");

  expect(await next(store("find(id) { return 1; }\nprivate hide() {}"))).toEqual([false]);
  expect(await next({ "src/limit.ts": "export const LIMIT = 1;" })).toEqual([false, "added LIMIT low"]);
  expect(await next(store("find(id, all) {}\nsave() {}"))).toEqual([
    true,
    "changed Store.find medium",
    "added Store.save medium",
  ]);
  expect(await next(store("find(id, all) {"))).toEqual([false]);
  expect(await next(store("find(id, all) {}"))).toEqual([true, "removed Store.save high"]);
  expect(await next({ "src/limit.ts": 'export const LIMIT = 1;\napp.post("/limit", set);' })).toEqual([
    true,
    "added POST /limit high",
  ]);
});

test("the configuration sets the threshold and the path, and facts refresh below the threshold", async () => {
  const root = makeProject({
    ...SHOP,
    ".agents-config.json": { impact_threshold: "high", agents_md_path: "./docs/AGENTS.md" },
  });
  await call("generate_agents_md", { project_path: root, style: "full" });
  writeFiles(root, { "src/more.ts": "export function more() { return process.env.SHOP_MORE; }" });
  expect(await call("generate_agents_md", { project_path: root })).toMatchObject({
    needs_model: false,
    style: "full",
    cache: { misses: 2 },
  });
  expect(readFile(root, "docs/AGENTS.md")).toContain("SHOP_MORE");
  expect(await call("generate_agents_md", { project_path: root, force_full_scan: true })).toMatchObject({
    needs_model: true,
    cache: { hits: 0 },
  });
});

test("verify is a tool, and bad input is an error that the server outlives", async () => {
  const missing = await client.callTool({ name: "generate_agents_md", arguments: { project_path: "/no/such/folder" } });
  expect(missing).toMatchObject({
    isError: true,
    content: [{ text: expect.stringContaining("no such file or folder") }],
  });
  const root = makeProject({ "AGENTS.md": "See `src/b.ts`.", "src/main.ts": "" });
  expect((await call("verify", { project_path: root })).findings).toMatchObject([{ rule: "path" }]);
});
