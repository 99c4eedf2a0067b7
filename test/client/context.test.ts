import { join } from "node:path";
import { expect, test } from "vitest";
import { SHOP } from "../context/projects.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { commit, makeRepository, readFile } from "../support/project.ts";
import { session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

const handBack = (cwd, name, value) =>
  call("Write", { file_path: join(cwd, ".bearings", name), content: JSON.stringify(value) });

test("/bearings:agents-md runs through to its file, with no prompt", async () => {
  const cwd = makeRepository(SHOP);
  const apply = bash("bearings agents-md --apply .bearings/prose.json");
  const run = await session({
    cwd,
    prompt: "/bearings:agents-md it's for the shop",
    turns: [
      bash("bearings agents-md"),
      call("Read", { file_path: join(PLUGIN_ROOT, "skills/agents-md/styles.md") }),
      handBack(cwd, "prose.json", { Landmines: "- `src/invented.ts` matters." }),
      apply,
      handBack(cwd, "prose.json", { Landmines: "- `src/store.ts:Store` caches rows." }),
      apply,
    ],
  });
  expect(run.denials).toEqual([]);
  expect(run.requests[0]).toContain("Draft and hand back");
  expect(run.toolResults[3].text).toContain("`src/invented.ts` does not exist");
  expect(readFile(cwd, "AGENTS.md")).toContain("caches rows");
});

test("/bearings:survey writes its report", async () => {
  const cwd = makeRepository(SHOP);
  const run = await session({ cwd, prompt: "/bearings:survey", turns: [bash("bearings survey")] });
  expect(run.denials).toEqual([]);
  expect(readFile(cwd, ".bearings/survey.html")).toContain("<h1>shop</h1>");
});

test("/bearings:verify mends a renamed path", async () => {
  const cwd = makeRepository({ ...SHOP, "AGENTS.md": "See `src/store.ts`.\n" });
  commit(cwd, { "src/store.ts": null, "src/db/store.ts": SHOP["src/store.ts"] });
  const run = await session({
    cwd,
    prompt: "/bearings:verify",
    turns: [bash("bearings verify --format json"), bash("bearings verify --fix")],
  });
  expect(run.denials).toEqual([]);
  expect(readFile(cwd, "AGENTS.md")).toBe("See `src/db/store.ts`.\n");
});

test("the MCP server connects, and its tool writes the file", async () => {
  const cwd = makeRepository(SHOP);
  const tool = "mcp__plugin_bearings_tools__generate_agents_md";
  const run = await session({ cwd, prompt: "Write it.", turns: [call(tool, {})], args: ["--allowedTools", tool] });
  expect(run.init.mcp_servers).toMatchObject([{ name: "plugin:bearings:tools", status: "connected" }]);
  expect(readFile(cwd, "AGENTS.md")).toContain("pnpm test");
});
