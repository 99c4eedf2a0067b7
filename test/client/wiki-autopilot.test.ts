import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFile, runGit } from "../support/project.ts";
import { autopilotProject, question } from "../wiki/autopilot/support.ts";
import { session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

const PAGES = Object.fromEntries(
  ["fees", "rates", "tax"].map((name) => [`.open-questions/${name}.md`, question(name)]),
);
const TICK = { prompt: "/bearings:wiki-autopilot tick" };

const promptFilesIn = (request) =>
  JSON.stringify(request.messages).match(/\.memex\/\.autopilot\/runs\/[\w-]+\/w-\w+\/PROMPT\.md/g);
const worktreeIn = (root, request) => join(root, JSON.stringify(request).match(/\.claude\/worktrees\/agent-\w+/)[0]);
const ownFolderIn = (request) =>
  JSON.stringify(request.messages[0]).match(/\.memex\/\.autopilot\/runs\/[\w-]+\/w-\w+/)[0];

/** Does as the skill says, with the first `count` workers that the tick printed. */
const dispatch = (root, count) => (request) =>
  promptFilesIn(request)
    .slice(0, count)
    .map((file) => {
      const prompt = readFile(root, file);
      return call("Agent", {
        subagent_type: prompt.match(/"specialist":"(.*?)"/)[1],
        description: "Draft",
        prompt,
        isolation: "worktree",
        run_in_background: false,
      });
    });

test("a whole tick: one worker succeeds, one fails into quarantine, one is kept to its folder", async () => {
  const { root, state, stored } = autopilotProject(PAGES, {
    task_kinds: { "oq-investigate": { specialist: "general-purpose" } },
  });
  const head = runGit(root, "rev-parse", "HEAD");
  const write = (path) => (request) =>
    call("Write", { file_path: join(worktreeIn(root, request), path(request)), content: "Mine." });
  // The first worker cannot end before the last has started, so they must run side by side.
  let lastStarted = () => {};
  const allStarted = new Promise((resolve) => {
    lastStarted = resolve;
  });
  const run = await session({
    ...TICK,
    cwd: root,
    // Only the hook stands between the third worker and the code.
    args: ["--allowedTools", "Edit(**/src/**)"],
    turns: [bash("bearings wiki autopilot tick"), dispatch(root, 3), bash("bearings wiki autopilot integrate")],
    subagents: {
      "What about fees": [
        () => allStarted.then(() => bash('bearings wiki query "fees"')),
        "`retry` in `src/billing.ts` charges them. The rates are in `src/fees.ts`.\nSTATUS: ok",
      ],
      "What about rates": ["I found nothing.\nSTATUS: failed"],
      "What about tax": [
        write(() => {
          lastStarted();
          return "src/tax.ts";
        }),
        bash("git commit --allow-empty -m tax"),
        write((request) => `${ownFolderIn(request)}/notes.md`),
        "Only finance knows.\nSTATUS: needs-input",
      ],
    },
  });
  const refused = run.toolResults.filter(({ isError }) => isError).map(({ text }) => text);
  expect(refused).toEqual([
    expect.stringMatching(/\[wiki:worker-scope\].*src\/tax\.ts/),
    expect.stringMatching(/\[wiki:worker-scope\].*git commit/),
  ]);
  const [runId] = readdirSync(join(root, ".memex/.autopilot/runs"));
  const inbox = (path) => readFile(root, `.memex/.inbox/${path}`);
  expect(inbox(`${runId}/oq-resolution-fees.md`)).toMatch(/could not confirm.*\n\n- `src\/fees\.ts`[^\n]*\n\n---/);
  const [, notes] = inbox(`${runId}/oq-resolution-tax.md`).match(/- `(.*notes\.md)`/);
  expect(readFile(root, notes)).toBe("Mine.");
  const quarantined = readdirSync(join(root, ".memex/.inbox/quarantine", runId));
  expect(quarantined.map((name) => inbox(`quarantine/${runId}/${name}`))).toEqual([
    expect.stringContaining("I found nothing."),
  ]);
  expect(readdirSync(root, { recursive: true }).filter((path) => path.endsWith("tax.ts"))).toEqual([]);
  expect([runGit(root, "rev-list", "--all"), state().tick_count, stored("BUDGET")]).toEqual([head, 1, "26\n"]);
});

test("a second session's tick waits for the first, and recovers it once that is killed", async () => {
  const { root, stored } = autopilotProject(PAGES);
  const otherTick = async () =>
    (await session({ ...TICK, cwd: root, turns: [bash("bearings wiki autopilot tick")] })).toolResults[0].text;
  let meanwhile = "";
  const killed = async () => {
    meanwhile = await otherTick();
    // The lock names the client that this test started.
    process.kill(JSON.parse(stored("locks/tick.json")).session_pid, "SIGKILL");
    return "Never heard.";
  };
  const turns = [bash("bearings wiki autopilot tick"), dispatch(root, 1), killed];
  await expect(
    session({ ...TICK, cwd: root, turns, subagents: { "What about fees": ["The shop pays.\nSTATUS: ok"] } }),
  ).rejects.toThrow(/no result/);
  expect(meanwhile).toMatch(/is in flight/);
  expect(await otherTick()).toMatch(/has been recovered:\n.*fees\.md: ok\n.*\n.*rates\.md: quarantined/);
  expect(existsSync(join(root, ".memex/.autopilot/locks/tick.json"))).toBe(false);
});
