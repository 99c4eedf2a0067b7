import { chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { runCiAudit } from "../../scripts/ci-audit/run.ts";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { bearings } from "../support/cli.ts";
import { makeProject, makeRepository, readFile, runGit } from "../support/project.ts";
import { github, gitlab, SHA, WORKFLOW, workflow } from "./support.ts";

const NOW = new Date("2030-07-01T00:00:00Z");
const [TAG_OBJECT, OTHER] = ["a".repeat(40), "b".repeat(40)];
const REPO = "repos/{owner}/{repo}";
const LIVE_RULES = [
  "unprotected-environment",
  "no-required-checks",
  "low-success-rate",
  "stale-workflow",
  "pin-comment-mismatch",
];

/** Stands in for gh and glab. A reply is JSON, a function, or the text of an HTTP error. */
function forge(replies) {
  const calls = [];
  let time = NOW.getTime();
  const run = (program, args) => {
    calls.push([program, ...args].join(" "));
    const found =
      replies[args[0] === "api" ? args[1].replace(/\?.*/, "") : args.slice(0, 2).join(" ")] ?? "Not Found (HTTP 404)";
    const reply = typeof found === "function" ? found(calls) : found;
    if (typeof reply === "string") return { status: 1, stdout: "{}", stderr: `${program}: ${reply}\n` };
    return { status: 0, stdout: reply.text ?? JSON.stringify(reply), stderr: "" };
  };
  const sleep = async (ms) => {
    time += ms;
  };
  return { calls, run, sleep, now: () => new Date(time) };
}

const runs = (field, counts, created_at = "2030-06-30T00:00:00Z") =>
  Object.entries(counts).flatMap(([value, count]) => Array(count).fill({ [field]: value, created_at }));

const DEPLOY = github(`- uses: a/b@${SHA} # v1.2.3\n- uses: c/d/sub@v2\n- uses: e/f@main`, {
  job: "environment: production",
  on: "pull_request",
  runner: "self-hosted",
});
const HEALTHY = {
  [REPO]: { default_branch: "main", private: true },
  [`${REPO}/actions/permissions/workflow`]: { default_workflow_permissions: "read" },
  [`${REPO}/actions/workflows`]: { workflows: [{ id: 7, path: WORKFLOW, state: "active" }] },
  [`${REPO}/actions/workflows/7/runs`]: {
    workflow_runs: runs("conclusion", { success: 8, failure: 2, cancelled: 20 }),
  },
  [`${REPO}/branches/main/protection`]: { required_status_checks: { contexts: ["test"], checks: [] } },
  [`${REPO}/rules/branches/main`]: [],
  [`${REPO}/environments`]: {
    environments: [{ name: "Production", protection_rules: [{ type: "required_reviewers", reviewers: [{}] }] }],
  },
  "repos/a/b/git/ref/tags/v1.2.3": { object: { type: "commit", sha: SHA } },
  "repos/c/d/git/ref/tags/v2": { object: { type: "tag", sha: TAG_OBJECT } },
  [`repos/c/d/git/tags/${TAG_OBJECT}`]: { object: { type: "commit", sha: OTHER } },
};
const UNPROTECTED = { [`${REPO}/branches/main/protection`]: "Branch not protected (HTTP 404)" };

async function liveRules(files, replies) {
  const { findings } = await runCiAudit(makeProject(files), { live: true }, forge(replies));
  return findings.map(({ rule }) => rule).filter((rule) => LIVE_RULES.includes(rule));
}

test.each([
  [{}, []],
  [
    {
      [`${REPO}/environments`]: { environments: [{ name: "production", protection_rules: [{ type: "wait_timer" }] }] },
    },
    ["unprotected-environment"],
  ],
  [{ [`${REPO}/environments`]: "Forbidden (HTTP 403)" }, []],
  [UNPROTECTED, ["no-required-checks"]],
  [{ [`${REPO}/branches/main/protection`]: "Not Found (HTTP 404)" }, []],
  [
    {
      ...UNPROTECTED,
      [`${REPO}/rules/branches/main`]: [
        { type: "required_status_checks", parameters: { required_status_checks: [{ context: "a" }] } },
      ],
    },
    [],
  ],
  [
    { [`${REPO}/actions/workflows/7/runs`]: { workflow_runs: runs("conclusion", { success: 7, failure: 3 }) } },
    ["low-success-rate"],
  ],
  [
    {
      [`${REPO}/actions/workflows/7/runs`]: {
        workflow_runs: runs("conclusion", { failure: 9 }, "2029-06-01T00:00:00Z"),
      },
    },
    ["stale-workflow"],
  ],
  [{ "repos/a/b/git/ref/tags/v1.2.3": { object: { type: "commit", sha: OTHER } } }, ["pin-comment-mismatch"]],
])("GitHub replies %#", async (replies, rules) => {
  expect(await liveRules(DEPLOY, { ...HEALTHY, ...replies })).toEqual(rules);
});

test.each([
  [true, [{ name: "production" }], runs("status", { success: 10 }), []],
  [false, [], runs("status", { success: 1, failed: 9 }, "2029-01-01T00:00:00Z"), LIVE_RULES.slice(0, 4)],
  [true, "403 Forbidden (HTTP 403)", [], []],
])("GitLab replies %#", async (mustSucceed, environments, pipelines, rules) => {
  const replies = {
    "projects/:fullpath": { default_branch: "main", only_allow_merge_if_pipeline_succeeds: mustSucceed },
    "projects/:fullpath/protected_environments": environments,
    "projects/:fullpath/pipelines": pipelines,
  };
  expect(await liveRules(gitlab("a: {environment: production, script: x}"), replies)).toEqual(rules);
});

test("settings lower static findings, tags are pinned, branches are not, and every call is a read", async () => {
  const [root, outside] = [makeProject(DEPLOY), forge(HEALTHY)];
  const { findings } = await runCiAudit(root, { live: true, apply: "unpinned-action" }, outside);
  expect(readFile(root, WORKFLOW)).toContain(`c/d/sub@${OTHER} # v2\n      - uses: e/f@main\n`);
  expect(findings.find(({ rule }) => rule === "missing-permissions").severity).toBe("low");
  expect(findings.map(({ rule }) => rule)).not.toContain("self-hosted-on-pr");
  expect(outside.calls.filter((call) => !/^gh api \S+$/.test(call))).toEqual([]);
});

test("a disabled workflow weighs less, and is not fixed unasked", async () => {
  const replies = {
    ...HEALTHY,
    [`${REPO}/actions/workflows`]: { workflows: [{ id: 7, path: WORKFLOW, state: "disabled_manually" }] },
  };
  const result = await runCiAudit(makeProject(DEPLOY), { live: true, apply: "all" }, forge(replies));
  expect(result).toMatchObject({ applied: [], disabled_workflows: [WORKFLOW] });
  expect(result.findings.find(({ rule }) => rule === "unpinned-action").severity).toBe("low");
});

test("the command runs a gh from PATH only with --live, and falls back when it is signed out", () => {
  const tools = makeProject({ gh: '#!/bin/sh\necho "$@" >> "$0.log"\nexit 4\n', "gh.log": "" });
  chmodSync(join(tools, "gh"), 0o755);
  const root = makeRepository(DEPLOY);
  runGit(root, "remote", "add", "origin", "git@github.com:o/r.git");
  const audit = (...flags) =>
    bearings(["ci-audit", root, "--format", "json", ...flags], { env: { PATH: tools + delimiter + process.env.PATH } })
      .json;
  const [offline, live] = [audit(), audit("--live")];
  expect(readFile(tools, "gh.log")).toBe("api repos/o/r\n");
  expect(live.findings).toEqual(offline.findings);
  expect(live.notes).toEqual([expect.stringMatching(/static audit only: gh is signed out/)]);
});

const byHand = (steps, options) => github(steps, { on: "workflow_dispatch", ...options });
const dispatch = (fields) => ({ dispatch: { workflow: "ci.yml", inputs: [], allowsProduction: false, ...fields } });
const withInput = (value) => ({
  on: `{workflow_dispatch: {inputs: {to: {default: ${value}}}}}`,
  job: "environment: ${{ inputs.to }}",
});

test.each([
  [github(), {}, /workflow_dispatch/],
  [byHand(undefined, { top: "name: Ship to PROD" }), {}, /its name/],
  [byHand(undefined, { job: "environment: production-eu" }), {}, /names production/],
  [byHand(undefined, { job: "environment: ${{ vars.TARGET }}" }), {}, /only known at run time/],
  [byHand("- run: npm publish"), {}, /publishes/],
  [byHand(undefined, withInput("prod")), {}, /input "to"/],
  [byHand(undefined, withInput("staging")), { inputs: ["to=production"] }, /input "to"/],
  [byHand(), { ref: "production" }, /the ref/],
  [
    {
      ...byHand(undefined, { top: "name: CI" }),
      ".github/workflows/next.yml": workflow(undefined, { on: "{workflow_run: {workflows: [CI]}}", id: "deploy-prod" }),
    },
    {},
    /leads to/,
  ],
])("the guard refuses dispatch %# before gh is run", async (files, fields, message) => {
  const outside = forge({});
  await expect(runCiAudit(makeProject(files), { live: true, ...dispatch(fields) }, outside)).rejects.toThrow(message);
  expect(outside.calls).toEqual([]);
});

function runtimeForge(endsAfter) {
  const times = { started_at: "2030-07-01T00:00:00Z", completed_at: "2030-07-01T00:00:40Z", conclusion: "success" };
  const ours = {
    id: 2,
    head_branch: "main",
    conclusion: "success",
    run_started_at: times.started_at,
    updated_at: "2030-07-01T00:01:00Z",
  };
  const list = (calls) => {
    const polls = calls.length - calls.findIndex((call) => call.startsWith("gh workflow run")) - 1;
    const isListed = polls < calls.length && polls > 1;
    return {
      workflow_runs: [
        ...(isListed ? [{ ...ours, status: polls > endsAfter ? "completed" : "queued" }] : []),
        { id: 1, status: "completed" },
      ],
    };
  };
  return forge({
    [REPO]: { default_branch: "main" },
    "workflow run": { text: "" },
    "run view": { text: "Cache restored from key: a\nCache not found for input keys: b\n" },
    [`${REPO}/actions/workflows/ci.yml/runs`]: list,
    [`${REPO}/actions/runs/2/jobs`]: { jobs: [{ name: "build", ...times, steps: [{ name: "make", ...times }] }] },
    [`${REPO}/actions/runs/2/artifacts`]: { artifacts: [{ name: "dist", size_in_bytes: 900 }] },
  });
}

test.each([
  [byHand(undefined, { top: "name: Product tests", ...withInput("prod") }), {}],
  [byHand(undefined, { top: "name: prod" }), { allowsProduction: true }],
])("one run is started and measured %#", async (files, fields) => {
  const [root, outside] = [makeProject(files), runtimeForge(3)];
  const result = await runCiAudit(root, dispatch({ inputs: ["to=pre-prod"], ...fields }), outside);
  expect(outside.calls.filter((call) => call.includes("workflow run"))).toEqual([
    "gh workflow run ci.yml --ref main --raw-field to=pre-prod",
  ]);
  expect(result.runtime).toMatchObject({
    conclusion: "success",
    seconds: 60,
    cache: { hits: 1, misses: 1 },
    jobs: [{ steps: [{ seconds: 40 }] }],
    artifacts: [{ bytes: 900 }],
  });
  expect(schemaFaults("ci-audit", { schema_version: 1, ...result })).toEqual([]);
  expect(readFile(root, result.reports.markdown)).toContain("## Runtime baseline");
});

test("a run that never ends is given up with a note", async () => {
  const { runtime, notes } = await runCiAudit(makeProject(byHand()), dispatch(), runtimeForge(Infinity));
  expect([runtime.conclusion, notes[0]]).toEqual([null, expect.stringContaining("did not end within 30 minutes")]);
});
