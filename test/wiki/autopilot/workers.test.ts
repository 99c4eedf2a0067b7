import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { handle } from "../../../scripts/hooks/handlers/wiki-autopilot.ts";
import { firstWriter } from "../../../scripts/wiki/autopilot/read-only-shell.ts";
import { finishTick, startTick } from "../../../scripts/wiki/autopilot/tick.ts";
import { linkTo, makeProject, readFile, runGit, snapshot, writeFiles } from "../../support/project.ts";
import { makeWiki } from "../support.ts";
import { autopilotProject, question } from "./support.ts";

beforeEach(() => void vi.stubEnv("CLAUDE_PROJECT_DIR", ""));
afterEach(() => void vi.unstubAllEnvs());

/** A tick of two workers, and a worktree for one of them. */
async function tickInFlight() {
  const pages = { ".open-questions/a.md": question("A"), ".open-questions/b.md": question("B") };
  const files = { "audits/old.md": "old", "audits/mine.md": "old" };
  const project = autopilotProject(
    pages,
    { shared_workspaces: ["audits/"], locked_paths: ["audits/charter.md"] },
    files,
  );
  const { tasks, run_id } = await startTick(project.wiki);
  const cwd = join(project.root, ".claude/worktrees/agent-1");
  runGit(project.root, "worktree", "add", "-q", cwd);
  /** With a null prompt the agent has no transcript. */
  const agent = (agent_id, prompt, agent_type = "bearings:wiki-planner") => {
    const opening = JSON.stringify({ message: { role: "user", content: prompt } });
    const folder = makeProject(prompt === null ? {} : { [`s/subagents/agent-${agent_id}.jsonl`]: opening });
    const send = (hook_event_name, fields) =>
      handle({ hook_event_name, cwd, agent_id, agent_type, transcript_path: join(folder, "s.jsonl"), ...fields });
    const may = (tool_name, tool_input) => !send("PreToolUse", { tool_name, tool_input }).block;
    return { send, may, mayWrite: (file_path) => may("Write", { file_path }) };
  };
  const [own, other] = tasks.map(({ worker_id }) => `.memex/.autopilot/runs/${run_id}/${worker_id}`);
  return { ...project, tasks, cwd, agent, own, other };
}

test("a worker writes to its folder and shared workspaces only; other agents are free", async () => {
  const { root, cwd, tasks, agent, own, other, wiki } = await tickInFlight();
  const worker = agent("1", tasks[0].prompt);
  writeFiles(cwd, { "audits/link": linkTo("../src") });
  expect(
    [`${own}/notes.md`, join(root, own, "notes.md"), "audits/new.md"].filter((path) => !worker.mayWrite(path)),
  ).toEqual([]);
  const forbidden = [
    "src/billing.ts",
    join(root, "src/billing.ts"),
    `${other}/x.md`,
    `${own}/../plan.json`,
    `${own}/.done`,
    `${own}x/a.md`,
    "audits/charter.md",
    "audits/link/x.ts",
    "audits-2/x.md",
    join(makeProject(), "x.md"),
  ];
  expect(forbidden.filter(worker.mayWrite)).toEqual([]);
  expect([
    worker.may("Agent", {}),
    worker.may("Bash", { command: "git commit -am x" }),
    worker.may("Bash", { command: "git log" }),
  ]).toEqual([false, false, true]);
  expect(agent("2", "Plan the release.").mayWrite("src/billing.ts")).toBe(true);
  expect(
    handle({
      hook_event_name: "PreToolUse",
      cwd: root,
      tool_name: "Write",
      tool_input: { file_path: "src/billing.ts" },
    }),
  ).toEqual({});
  await finishTick(wiki, { force: true });
  expect(worker.mayWrite("src/billing.ts")).toBe(false);
});

test("with no transcript, a worker is known by its type, or by memex's variables", async () => {
  const { root, agent, own, other, tasks } = await tickInFlight();
  const worker = agent("1", null);
  expect(["src/billing.ts", `${other}/a.md`, `${own}/a.md`].map(worker.mayWrite)).toEqual([false, true, false]);
  expect(agent("2", null, "Explore").mayWrite("src/billing.ts")).toBe(true);
  for (const [name, value] of Object.entries({ ROLE: "worker", RUN_ID: tasks[0].runid, WORKER_ID: tasks[0].worker_id }))
    vi.stubEnv(`MEMEX_AUTOPILOT_${name}`, value);
  const write = (file_path) =>
    handle({ hook_event_name: "PreToolUse", cwd: root, tool_name: "Edit", tool_input: { file_path } }).block;
  expect([write("src/billing.ts"), write(`${own}/REPORT.md`)]).toEqual([
    expect.stringContaining("[wiki:worker-scope]"),
    undefined,
  ]);
});

test("SubagentStop keeps the report, and copies back only allowed files, over no one's work", async () => {
  const { root, cwd, tasks, agent, own } = await tickInFlight();
  writeFiles(root, { "audits/mine.md": "the user's edit" });
  const written = [
    `${own}/notes.md`,
    "audits/new.md",
    "audits/old.md",
    "audits/mine.md",
    "audits/charter.md",
    "src/billing.ts",
  ];
  writeFiles(cwd, {
    ...Object.fromEntries(written.map((path) => [path, "by the worker"])),
    "audits/link.md": linkTo("../src/billing.ts"),
  });
  agent("1", tasks[0].prompt).send("SubagentStop", { last_assistant_message: "Yes.\nSTATUS: ok" });
  const copied = Object.entries(snapshot(root)).flatMap(([path, text]) =>
    text === "by the worker" && !path.startsWith(".claude") ? path : [],
  );
  expect(copied.sort()).toEqual([
    `${own}/conflicts/audits/mine.md`,
    `${own}/notes.md`,
    "audits/new.md",
    "audits/old.md",
  ]);
  expect([readFile(root, `${own}/REPORT.md`), existsSync(join(root, own, ".done"))]).toEqual([
    "Yes.\nSTATUS: ok\n",
    true,
  ]);
});

test("a notification is kept only where the autopilot is installed", () => {
  const [{ root, stored }, plain] = [autopilotProject({}), makeWiki()];
  const before = snapshot(plain);
  for (const cwd of [root, plain])
    handle({ hook_event_name: "Notification", cwd, session_id: "s", message: "Waiting" });
  expect(JSON.parse(stored("alerts.jsonl"))).toEqual({
    ts: expect.any(String),
    kind: "claude-notification",
    session_id: "s",
    message: "Waiting",
  });
  expect(snapshot(plain)).toEqual(before);
});

test("a worker's shell takes commands that read, and no others", () => {
  const reading = [
    "cd src && grep -rn 'a > b' . 2>/dev/null | sort | head -5",
    "git log --oneline -5 2>&1",
    'bearings wiki query "add a fee"',
    "sed -n 1,20p a.ts",
    "find . -name '*.ts'",
    "cat $(ls)",
  ];
  const writing = [
    "echo x > a",
    "ls; rm a",
    "cat $(touch a)",
    "git commit -m x",
    "git diff --output=a",
    "find . -delete",
    "sed -i s/a/b/ a",
    "sort -o a a",
    "bearings wiki log add x y",
    "bearings wiki resolve a",
    "bearings verify --fix",
    "npm test",
    "cat 'a",
    "PAGER=x git log",
    "(ls) >> a",
  ];
  expect([reading.filter(firstWriter), writing.filter((line) => !firstWriter(line))]).toEqual([[], []]);
});
