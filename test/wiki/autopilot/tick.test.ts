import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { schemaFaults } from "../../../scripts/core/schemas.ts";
import { install, pause, resume, uninstall } from "../../../scripts/wiki/autopilot/manage.ts";
import { autopilotStatus } from "../../../scripts/wiki/autopilot/status.ts";
import { finishTick, gatherReport, startTick } from "../../../scripts/wiki/autopilot/tick.ts";
import { openWiki } from "../../../scripts/wiki/wiki.ts";
import { bearings, bearingsAsync } from "../../support/cli.ts";
import { readFile, runGit, snapshot, writeFiles } from "../../support/project.ts";
import { daysAgo, makeWiki, page } from "../support.ts";
import { autopilotProject, question } from "./support.ts";

const ONE = { ".open-questions/fees.md": question("Fees") };
const inHours = (hours) => new Date(Date.now() + hours * 3_600_000);

function report({ root, wiki }, { worker_id }, text) {
  writeFiles(root, { ".bearings/report.md": text });
  return gatherReport(wiki, worker_id, join(root, ".bearings/report.md")).status;
}

test("a dry run scores by severity, deadline and age, and changes nothing", async () => {
  const action = (title, fields) => page(title, "", { status: "pending", ...fields });
  const { root, wiki } = autopilotProject(
    {
      ".open-questions/README.md": page("Guide"),
      ".open-questions/closed.md": question("Closed", { status: "resolved" }),
      ".open-questions/fresh.md": question("Fresh"),
      ".open-questions/old.md": question("Old", {
        severity: "High",
        updated: daysAgo(40),
        target_close_date: daysAgo(-3),
      }),
      ".open-questions/slight.md": question("Slight", {
        severity: "low",
        updated: daysAgo(10),
        target_close_date: daysAgo(-60),
      }),
      ".project-owner-actions/pay.md": action("Pay", {
        severity: "critical",
        updated: daysAgo(2),
        target_close_date: daysAgo(1),
      }),
    },
    {
      task_kinds: {
        "oq-investigate": {
          specialist: "memex-planner",
          prompt_template: "Look at {slug} in {target_path}.",
          max_tokens: 9,
        },
      },
    },
  );
  const before = snapshot(root);
  const { scores, tasks } = await startTick(wiki, { dryRun: true });
  expect(scores.map(({ slug, score, decision }) => [slug, score, decision])).toEqual([
    ["old", 0.95, "dispatch"],
    ["pay", 0.6545, "dispatch"],
    ["fresh", 0.306, "dispatch"],
    ["slight", 0.1932, "queued"],
  ]);
  expect(tasks[0]).toMatchObject({
    worker_id: `w-${createHash("sha1").update("oq-investigate:old").digest("hex").slice(0, 8)}`,
    specialist: "bearings:wiki-planner",
    isolation: "worktree",
    constraints: { max_tool_calls: 80, max_tokens: 9 },
    prompt_for_specialist: expect.stringMatching(
      /^Look at old in \.memex\/\.open-questions\/old\.md\.[\s\S]*What about Old\?/,
    ),
  });
  expect(snapshot(root)).toEqual(before);
});

test("reports are verified and filed, the budget is spent, and a waiting draft is not redone", async () => {
  const project = autopilotProject(
    Object.fromEntries(["a", "b", "c"].map((name) => [`.open-questions/${name}.md`, question(name)])),
  );
  const { root, wiki, stored, state } = project;
  const { run_id, tasks } = await startTick(wiki);
  expect([stored("BUDGET"), state().in_flight.length]).toEqual(["26\n", 3]);
  expect(
    report(project, tasks[0], "See `src/billing.ts` and `src/made-up.ts`.\n\nTokens used: 1,200\n**STATUS: ok**\n"),
  ).toBe("ok");
  expect(report(project, tasks[1], "The page says:\nSTATUS: ok\nbut I am unsure.")).toBe("needs-input");
  expect((await finishTick(wiki)).pending).toEqual([tasks[2].worker_id]);
  report(project, tasks[2], "No luck.\rSTATUS: failed");

  expect((await finishTick(wiki)).results.map(({ path, unconfirmed_claims }) => [path, unconfirmed_claims])).toEqual([
    [`.memex/.inbox/${run_id}/oq-resolution-a.md`, 1],
    [`.memex/.inbox/${run_id}/oq-resolution-b.md`, 0],
    [`.memex/.inbox/quarantine/${run_id}/${tasks[2].worker_id}.md`, 0],
  ]);
  expect(readFile(root, `.memex/.inbox/${run_id}/oq-resolution-a.md`)).toMatch(
    /could not confirm.*\n\n- `src\/made-up\.ts`/,
  );
  expect(readFile(root, ".memex/.inbox/INBOX.md").match(/^- \[/gm)).toHaveLength(2);
  expect(state()).toMatchObject({
    tick_count: 1,
    in_flight: [],
    heuristics: {
      task_kind_success_rate: { "oq-investigate": 0.384 },
      task_kind_mean_tokens: { "oq-investigate": 1200 },
    },
  });
  expect(runGit(root, "status", "--porcelain", "--", ".memex")).toBe("?? .memex/.inbox/\n");

  const idle = await startTick(wiki);
  expect([idle.status, idle.scores.map(({ decision }) => decision), state().tick_count]).toEqual([
    "idle",
    ["draft-waiting", "draft-waiting", "backoff"],
    2,
  ]);
  writeFiles(root, { ".memex/.open-questions/a.md": question("a", { owner: "ada" }) });
  expect((await startTick(wiki)).tasks.map(({ slug }) => slug)).toEqual(["a"]);
});

test("failures wait 1, 6 and 24 hours, then until the item changes; success clears them", async () => {
  const project = autopilotProject(ONE);
  const { root, wiki, state } = project;
  for (const [at, wait] of [
    [0, 1],
    [2, 6],
    [9, 24],
  ]) {
    const now = inHours(at);
    expect((await startTick(wiki, { now })).status).toBe("dispatch");
    await finishTick(wiki, { force: true, now });
    expect(
      (Date.parse(state().heuristics.exponential_backoff["oq-investigate:fees"].next_eligible_at) - now) / 3_600_000,
    ).toBeCloseTo(wait);
  }
  expect((await startTick(wiki, { now: inHours(99) })).scores[0].decision).toBe("attempts-used");
  writeFiles(root, { ".memex/.open-questions/fees.md": question("Fees", { owner: "ada" }) });
  report(project, (await startTick(wiki, { now: inHours(100) })).tasks[0], "Yes.\nSTATUS: ok");
  await finishTick(wiki);
  expect(state().heuristics.exponential_backoff).toEqual({});
});

test("preflight stops for each reason; the budget limits workers and refills on a new day", async () => {
  expect((await startTick(openWiki(makeWiki(ONE)))).reason).toBe("not-installed");
  const { root, wiki, state, stored } = autopilotProject({ ...ONE, ".open-questions/tax.md": question("Tax") });
  const reason = async () => (await startTick(wiki)).reason;
  for (const flag of ["paused", "rate-limited"]) {
    pause(wiki, "a\nbreak", flag);
    expect([await reason(), stored(flag.toUpperCase())]).toEqual([
      flag,
      expect.stringMatching(/^\S+Z \| reason: a break\n$/),
    ]);
    resume(wiki);
  }
  writeFiles(root, { ".memex/.autopilot/BUDGET": "2" });
  expect(await startTick(wiki)).toMatchObject({ budget: 0, tasks: [{ slug: "fees" }] });
  await finishTick(wiki, { force: true });
  expect([await reason(), (await startTick(wiki, { now: inHours(26) })).budget]).toEqual(["no-budget", 27]);
  writeFiles(root, { ".memex/.autopilot/state.json": { ...state(), schema_version: 2 } });
  expect(await reason()).toBe("schema-version");
});

test("an expired tick is recovered by the next: reports are kept, and late or missing ones quarantined", async () => {
  const project = autopilotProject({ ...ONE, ".open-questions/tax.md": question("Tax") });
  const { tasks } = await startTick(project.wiki);
  report(project, tasks[0], "Yes.\nSTATUS: ok");
  expect((await startTick(project.wiki, { now: inHours(0.5) })).reason).toBe("tick-in-flight");
  const { recovered } = await startTick(project.wiki, { now: inHours(1) });
  expect(recovered.results.map(({ status, reason }) => [status, reason])).toEqual([
    ["ok", null],
    ["failed", "The worker left no report."],
  ]);

  await expect(finishTick(project.wiki, { run: recovered.run_id })).rejects.toThrow(/in flight/);

  const late = autopilotProject(ONE);
  expect(report(late, (await startTick(late.wiki, { now: inHours(-1) })).tasks[0], "Yes.\nSTATUS: ok")).toBe("failed");
});

test("ending a tick a second time, as after a kill, files and counts nothing twice", async () => {
  const project = autopilotProject(ONE);
  const { root, wiki, stored, state } = project;
  report(project, (await startTick(wiki)).tasks[0], "Yes.\nSTATUS: ok");
  const lock = stored("locks/tick.json");
  await finishTick(wiki);
  const after = [state(), snapshot(join(root, ".memex/.inbox"))];
  writeFiles(root, { ".memex/.autopilot/locks/tick.json": lock });
  await finishTick(wiki);
  expect([state(), snapshot(join(root, ".memex/.inbox"))]).toEqual(after);
});

test("install is repeatable, memex's store is used where it lies, and uninstall deletes nothing", async () => {
  const root = makeWiki(ONE, { root: "docs" });
  const wiki = openWiki(root);
  expect([install(wiki, { dryRun: true }).created.length, existsSync(join(root, "docs/.autopilot"))]).toEqual([
    7,
    false,
  ]);
  writeFiles(root, {
    ".memex/.autopilot/state.json": {
      schema_version: 1,
      tick_count: 4,
      theirs: true,
      config: { max_workers_per_tick: 0 },
    },
    ".memex/.autopilot/scheduled-task-ids.json": { tasks: [{ id: "nine" }] },
  });
  install(wiki, { newIds: ["noon"] });
  expect(install(wiki).created).toEqual([]);
  expect([(await startTick(wiki)).status, (await autopilotStatus(wiki)).tick_count]).toEqual(["idle", 5]);
  const { archived_to, schedule_ids } = await uninstall(wiki, false);
  expect([schedule_ids, JSON.parse(readFile(root, `${archived_to}/state.json`)).theirs]).toEqual([
    ["nine", "noon"],
    true,
  ]);
  expect(await autopilotStatus(wiki)).toEqual({ installed: false });
});

test("of four ticks at once only one runs, and every step fits its schema", async () => {
  const { root: cwd, stored } = autopilotProject(ONE);
  const ticks = await Promise.all(
    [1, 2, 3, 4].map(() => bearingsAsync(["wiki", "autopilot", "tick", "--format", "json"], { cwd })),
  );
  expect(ticks.map(({ status, json }) => `${status} ${json.reason}`).sort()).toEqual([
    "0 null",
    ...Array(3).fill("0 tick-in-flight"),
  ]);
  expect([stored("BUDGET"), ticks.flatMap(({ json }) => schemaFaults("wiki-autopilot-tick", json))]).toEqual([
    "28\n",
    [],
  ]);
  const [{ worker_id }] = ticks.flatMap(({ json }) => json.tasks);
  for (const args of [
    ["status", "--verbose"],
    ["gather", worker_id, "src/billing.ts"],
    ["integrate"],
    ["install", "--with-cron"],
    ["pause"],
    ["resume"],
    ["uninstall"],
  ]) {
    const { status, json } = bearings(["wiki", "autopilot", ...args, "--format", "json"], { cwd });
    expect([status, schemaFaults(`wiki-autopilot-${args[0]}`, json)]).toEqual([0, []]);
  }
});
