import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeRepository, runGit } from "../support/project.ts";
import { claude, session } from "./claude.ts";
import { bash } from "./mock-model.ts";

test.each([".", ".claude-plugin/plugin.json"])("%s passes strict validation", async (path) => {
  const { status, stdout } = await claude(["plugin", "validate", "--strict", path], { cwd: PLUGIN_ROOT });
  expect(status, stdout).toBe(0);
});

test("in a project with nothing of ours, hooks say nothing and leave nothing", async () => {
  const cwd = makeRepository({ "AGENTS.md": "Read `src/gone.ts`.\n", "src/a.ts": "" });
  const run = await session({
    cwd,
    prompt: "Which version is it?",
    turns: [bash("bearings --version")],
    args: ["--allowedTools", "Bash(bearings *)"],
  });
  expect(run.toolResults[0].text).toMatch(/^\d+\.\d+\.\d+$/);
  expect(run.hooks.length).toBeGreaterThan(0);
  for (const hook of run.hooks) expect(hook).toMatchObject({ exit_code: 0, stdout: "", stderr: "" });
  expect(runGit(cwd, "status", "--porcelain", "--ignored")).toBe("");
});
