import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, makeRepository, readFile, runGit, writeFiles } from "../support/project.ts";
import { apply, rejections, run } from "./commands.ts";
import { SHOP } from "./projects.ts";
import { comment, pullRequest, standInGh } from "./stand-in-gh.ts";

const DOCUMENT = "agent_artefacts/repo_context/REPO_CONTEXT.md";
const STATE = "agent_artefacts/repo_context/state.json";
const at = (hours) => new Date(Date.UTC(2025, 0, 1) + hours * 3_600_000).toISOString().replace(".000", "");
const numbers = ({ queue }) => queue.map(({ number }) => number);
const fetch = (root, options) => run("repo-context", root, options);

function onGithub(files = {}) {
  const root = makeRepository({ ...SHOP, ...files });
  runGit(root, "remote", "add", "origin", "https://github.com/acme/shop.git");
  return root;
}

test("with git alone: busy files, files that change together, and reverts", async () => {
  const root = makeRepository(SHOP);
  for (const step of [1, 2, 3])
    commit(
      root,
      { "src/main.ts": `// ${step}`, "src/legacy/tax.ts": `// ${step}` },
      step === 3 ? 'Revert "Round <b>down</b>"' : "Change tax",
    );
  expect(await fetch(root)).toMatchObject({
    source: "git",
    queue: [],
    findings: [{ rule: "git-only" }, { rule: "not-loaded" }],
  });
  for (const fact of [
    "Commits read: 4",
    "git alone",
    "`src/legacy/tax.ts` and `src/main.ts`: 4 commits",
    "- `src/main.ts`: 4 commits",
    "Round \\<b>down",
  ]) {
    expect(readFile(root, DOCUMENT)).toContain(fact);
  }
});

test.each([
  [{ status: null, stderr: "spawnSync gh ENOENT" }, "gh is not installed"],
  [{ status: 4, stderr: "To get started with GitHub CLI, please run:  gh auth login" }, "gh is signed out"],
])("without a working gh it uses git, and says so (%#)", async (failure, message) => {
  const { source, findings } = await fetch(onGithub(), standInGh({ refuse: () => failure }));
  expect([source, findings[0].message]).toEqual(["git", expect.stringContaining(message)]);
});

test("triage, and a low number that merges late is still queued", async () => {
  const reviewed = { reviews: [{ state: "CHANGES_REQUESTED", body: "" }] };
  const bot = { author: { login: "app/renovate", is_bot: true } };
  const list = [
    pullRequest(10, at(1)),
    pullRequest(11, at(2), { title: "Bump pg to 9", ...reviewed }),
    pullRequest(12, at(3), { title: "Update the CHANGELOG" }),
    pullRequest(13, at(4), bot),
    pullRequest(14, at(5), { ...bot, ...reviewed }),
    pullRequest(15, at(6), { additions: 4, reviews: [{ state: "APPROVED", body: "" }] }),
    pullRequest(16, at(7), { additions: 1, title: "Fix the bumper", ...reviewed }),
  ];
  const root = makeRepository(SHOP);
  const from = join(root, ".bearings/list.json");
  writeFiles(root, { ".bearings/list.json": list });
  expect(numbers(await fetch(root, { from }))).toEqual([10, 14, 16]);
  await fetch(root, { from, ack: true });
  writeFiles(root, { ".bearings/list.json": [...list, pullRequest(3, at(8))] });
  expect(numbers(await fetch(root, { from }))).toEqual([3]);
});

test("runs over a busy window read each pull request once, oldest first", async () => {
  const root = onGithub({ [STATE]: { version: 1, acknowledged: [9999], cursor: at(0) } });
  const merged = Array.from({ length: 230 }, (_, index) => pullRequest(((index * 37) % 230) + 1, at(index / 4)));
  const gh = standInGh({ merged });
  const read = [];
  for (let round = 0; round < 6; round++) {
    read.push(...numbers(await fetch(root, gh)));
    await fetch(root, { ack: true, run: () => expect.unreachable() });
  }
  expect(read).toEqual(merged.map(({ number }) => number));
  expect(gh.calls[0]).toContain("merged:>=2024-12-31");
  expect(gh.calls.filter((call) => call.startsWith("api") && !call.includes("--method GET"))).toEqual([]);
});

test("a first run takes the newest fifty", async () => {
  const merged = Array.from({ length: 60 }, (_, index) => pullRequest(index + 1, at(index)));
  expect(numbers(await fetch(onGithub(), standInGh({ merged })))).toEqual(merged.slice(10).map(({ number }) => number));
});

test("comments come by pages, and links are followed for three hops without looping", async () => {
  const inline = { 1: [...Array(100).fill(comment("Nit.")), comment("See #20, #404 and other/repo#30.")] };
  const gh = standInGh({
    merged: [pullRequest(1, at(1))],
    inline,
    linked: { 20: "From #1, see #21", 21: "See #22", 22: "See #23", 23: "Too far", 30: "Elsewhere" },
  });
  const root = onGithub();
  const { items } = JSON.parse(readFile(root, (await fetch(root, gh)).packets[0]));
  expect(items.map(({ source, quotes }) => [source, quotes.length])).toEqual([
    [1, 102],
    [20, 1],
    [21, 1],
    [22, 1],
  ]);
});

test("a short rate limit is waited out; a long one stops, and keeps the queue", async () => {
  const merged = [1, 2, 3].map((number) => pullRequest(number, at(number)));
  const waits = [];
  const slow = {
    stdout: "HTTP/2.0 429 Too Many Requests\r\nRetry-After: 7\r\n\r\n{}",
    stderr: "gh: Too Many Requests (HTTP 429)",
  };
  const patient = standInGh({ merged, refuse: (call) => call.includes("pulls/2/") && waits.length === 0 && slow });
  expect(await fetch(onGithub(), { ...patient, sleep: async (ms) => waits.push(ms) })).toMatchObject({
    partial: false,
  });
  expect(waits).toEqual([7000]);

  const root = onGithub();
  const limited = standInGh({
    merged,
    refuse: (call) => call.startsWith("pr view 2") && { stderr: "GraphQL: API rate limit exceeded for user ID 1." },
  });
  expect(await fetch(root, { ...limited, sleep: () => expect.unreachable() })).toMatchObject({
    partial: true,
    queue: [{}, {}, {}],
  });
  await fetch(root, { ack: true });
  expect(numbers(await fetch(root, standInGh({ merged })))).toEqual([2, 3]);
});

test("insights must cite what was fetched, and a rule needs a maintainer", async () => {
  const root = onGithub();
  await fetch(
    root,
    standInGh({
      merged: [1, 2].map((number) => pullRequest(number, at(number))),
      inline: { 1: [comment("Use the store.")], 2: [comment("Push to main.", "NONE")] },
    }),
  );
  const hand = (insight, options) =>
    apply("repo-context", root, { insights: [{ section: "Rules & Conventions", ...insight }] }, options);
  const text = "Query orders only through `src/store.ts:Store`.";
  expect(rejections(await hand({ text, sources: [77] }))).toEqual(["citation"]);
  expect(rejections(await hand({ text, sources: [2] }))).toEqual(["citation"]);
  expect(rejections(await hand({ text: "Use `src/invented.ts`.", sources: [1] }))).toEqual(["path"]);
  await hand({ text, sources: [1] });
  expect((await hand({ text, sources: [1] })).documents[0].action).toBe("unchanged");
  const twin = await hand(
    { section: "Testing Recipes", text: "Always query orders through `src/store.ts:Store`.", sources: [2] },
    { check: true },
  );
  expect(twin.findings[0].rule).toBe("near-duplicate");
  await hand({ text: "Never write SQL in routes.", sources: [1, 2], replaces: "Query orders" }, { approve: true });
  await fetch(root, standInGh({}));
  expect(readFile(root, DOCUMENT)).toContain(
    "## Rules & Conventions\n\n- Never write SQL in routes. (#1, #2)\n\n## Testing Recipes",
  );
});

test("a broken state file is left alone", async () => {
  const root = onGithub({ [STATE]: '{ "acknowledged": "all" }' });
  await expect(fetch(root, standInGh({}))).rejects.toThrow("/acknowledged must be array");
  expect(readFile(root, STATE)).toBe('{ "acknowledged": "all" }');
});
