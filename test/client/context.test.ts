import { join } from "node:path";
import { expect, test } from "vitest";
import { SHOP } from "../context/projects.ts";
import { pullRequest } from "../context/stand-in-gh.ts";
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

const FACT = "`src/store.ts:Store` caches rows.";

test.each([
  ["genome", "PROJECT-GENOME.yaml", { overview: FACT }],
  ["scaffold", ".claude/primitives/conventions.md", { "Error Handling": `- ${FACT}` }],
  ["gaps", "AGENTS.md", { answers: [{ id: "Q11", answer: FACT, file: "AGENTS.md" }] }],
])("/bearings:%s runs through to %s", async (skill, file, value) => {
  const cwd = makeRepository(SHOP);
  const turns = [
    bash(`bearings ${skill} --format json`),
    handBack(cwd, "back.json", value),
    bash(`bearings ${skill} --apply .bearings/back.json`),
  ];
  expect((await session({ cwd, prompt: `/bearings:${skill}`, turns })).denials).toEqual([]);
  expect(readFile(cwd, file)).toContain("caches rows");
});

test.each([
  ["profile", "profile-core", "skills/profile/sections.md", "docs/shop.md", { "3. Core Abstractions": `- ${FACT}` }],
  [
    "knowledge",
    "knowledge-explorer",
    "agents/knowledge-explorer.md",
    ".agent/local/PROJECT-KNOWLEDGE.md",
    { Architecture: `- ${FACT}` },
  ],
])("/bearings:%s starts its agent, and writes what that found", async (skill, agent, reference, file, value) => {
  const cwd = makeRepository(SHOP);
  const start = call("Agent", {
    subagent_type: `bearings:${agent}`,
    description: "Read",
    prompt: "READER-PACKET",
    run_in_background: false,
  });
  const run = await session({
    cwd,
    prompt: `/bearings:${skill}`,
    turns: [
      bash(`bearings ${skill}`),
      start,
      handBack(cwd, "back.json", value),
      bash(`bearings ${skill} --apply .bearings/back.json`),
    ],
    subagents: { "READER-PACKET": [call("Read", { file_path: join(PLUGIN_ROOT, reference) }), JSON.stringify(value)] },
  });
  expect(run.denials).toEqual([]);
  expect(run.requests.some((request) => request.includes("Read the packet whose path you were given"))).toBe(true);
  expect(readFile(cwd, file)).toContain("caches rows");
});

test("/bearings:remember files its fact", async () => {
  const cwd = makeRepository({ ...SHOP, ".claude/primitives/stack.md": "# Stack\n" });
  const turns = [
    handBack(cwd, "fact.json", { fact: FACT, primitive: "stack" }),
    bash("bearings remember --apply .bearings/fact.json"),
  ];
  expect((await session({ cwd, prompt: "/bearings:remember the store's caching", turns })).denials).toEqual([]);
  expect(readFile(cwd, ".claude/primitives/stack.md")).toContain("caches rows");
});

test("/bearings:repo-context cites a pull request, and acknowledges it", async () => {
  const cwd = makeRepository({ ...SHOP, "merged.json": [pullRequest(7, "2025-01-01T00:00:00Z")] });
  const turns = [
    bash("bearings repo-context --from merged.json"),
    handBack(cwd, "insights.json", { insights: [{ section: "Known Tech Debt", text: FACT, sources: [7] }] }),
    bash("bearings repo-context --apply .bearings/insights.json"),
    bash("bearings repo-context --ack"),
  ];
  expect((await session({ cwd, prompt: "/bearings:repo-context --from merged.json", turns })).denials).toEqual([]);
  expect(readFile(cwd, "agent_artefacts/repo_context/REPO_CONTEXT.md")).toMatch(
    /Pull requests read: 1[\s\S]*caches rows\. \(#7\)/,
  );
});
