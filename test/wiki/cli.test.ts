import { join } from "node:path";
import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { bearings, bearingsAsync } from "../support/cli.ts";
import { makeProject, readFile, snapshot, writeFiles } from "../support/project.ts";
import { hook, makeWiki, page, writeCall } from "./support.ts";

const runHook = (cwd, name, fields) =>
  bearings(["hook", name], { cwd, input: JSON.stringify({ cwd, session_id: "one", ...fields }) });

test("commands run from any folder below the project, with the JSON and exit codes of the contract", () => {
  const root = makeWiki({ "notes/a.md": page("Ledger", "[[gone]]"), "../src/a.ts": "" });
  const cases = [
    ["lint", ["lint"], 1],
    ["query", ["query", "ledger"], 0],
    ["graph", ["graph"], 0],
    ["log-add", ["log", "add", "note", "A"], 0],
    ["log", ["log"], 0],
    ["triage", ["triage"], 0],
    ["profiles", ["profiles"], 0],
  ];
  for (const [schema, args, status] of cases) {
    const run = bearings(["wiki", ...args, "--format", "json"], { cwd: join(root, "src") });
    expect([run.status, schemaFaults(`wiki-${schema}`, run.json)], schema).toEqual([status, []]);
    if (schema === "query") expect(run.json.results).toMatchObject([{ path: ".memex/notes/a.md" }]);
  }
  expect(bearings(["wiki", "lint"], { cwd: makeProject() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("wiki init"),
  });
});

test("a block is exit 2 with the reason on stderr", () => {
  const root = makeWiki();
  const run = runHook(root, "PreToolUse", writeCall(root, ".memex/topics/a/README.md", "---\ntags: [a]\n---\n"));
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/^\[wiki:frontmatter\] /) });
});

test("bad stdin, a broken config and corrupt state never block", () => {
  const root = makeWiki({ "notes/a.md": page("Ledger") });
  for (const input of ["{", '{"tool_name":"Write","tool_input":7}']) {
    expect(bearings(["hook", "PreToolUse"], { cwd: root, input })).toMatchObject({ status: 0, stdout: "", stderr: "" });
  }
  writeFiles(root, {
    ".memex/.state/bearings/search-index.bin": "junk",
    ".memex/.state/bearings/sessions/one.jsonl": '["wro',
  });
  expect(runHook(root, "UserPromptSubmit", { prompt: "ledger" }).json.hookSpecificOutput.additionalContext).toContain(
    "notes/a.md",
  );
  writeFiles(root, { "memex.config.json": '{\n"root": }' });
  const run = runHook(root, "PreToolUse", writeCall(root, ".memex/junk/a.md"));
  expect([run.status, run.json.systemMessage]).toEqual([0, expect.stringContaining("memex.config.json:2")]);
});

test("fifty simultaneous appends, by commands and by hooks, all land once", async () => {
  const cwd = makeWiki();
  const ids = Array.from({ length: 50 }, (_, at) => String(at));
  for (const session_id of ids) await hook(cwd, "PostToolUse", { ...writeCall(cwd, "src/a.ts"), session_id });
  const append = (id, at) =>
    at % 10 === 0
      ? bearingsAsync(["wiki", "log", "add", "session-end", `reason: ${id}`], { cwd })
      : bearingsAsync(["hook", "SessionEnd"], { cwd, input: JSON.stringify({ cwd, session_id: id, reason: id }) });
  expect((await Promise.all(ids.map(append))).map(({ status }) => status)).toEqual(ids.map(() => 0));
  const [preamble, ...entries] = readFile(cwd, ".memex/log.md").trim().split("\n\n");
  const landed = entries.map((entry) => entry.replace(/^## \[[\d-]+\] session-end \| reason: /, ""));
  expect([preamble, ...landed.sort()]).toEqual(["# Log", ...ids.sort()]);
});

/** Makes the process write half of its nth page, and die. */
const DIE_IN_MID_WRITE = `const fs = require("fs"), write = fs.writeFileSync;
let left = Number(process.env.DIE_AT);
fs.writeFileSync = (path, data, options) => {
  if (!String(path).includes(".md") || --left > 0) return write(path, data, options);
  write(path, data.slice(0, data.length / 2), options);
  process.kill(process.pid, "SIGKILL");
};
require("module").syncBuiltinESMExports();`;

test.each([1, 2])(
  "a process killed in its write number %i leaves every page whole, and the next command runs",
  (at) => {
    const [before, after] = ["[x](old.md) text", "[x](new.md) text"];
    const cwd = makeWiki({
      "notes/a.md": before,
      "notes/b.md": before,
      "notes/old.md": "Whole.",
      "../die.cjs": DIE_IN_MID_WRITE,
    });
    const env = { NODE_OPTIONS: "--require ./die.cjs", DIE_AT: String(at) };
    expect(bearings(["wiki", "mv", "notes/old.md", "notes/new.md"], { cwd, env }).status).toBeNull();
    const pages = Object.entries(snapshot(cwd)).filter(([path]) => /notes\/.*\.md$/.test(path));
    expect(pages.map(([, text]) => text)).toEqual([at === 2 ? after : before, before, "Whole."]);
    expect(bearings(["wiki", "new", "note", "Next"], { cwd }).status).toBe(0);
  },
);
