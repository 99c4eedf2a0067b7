import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { runCiAudit } from "../../scripts/ci-audit/run.ts";
import { makeProject, readFile, writeFiles } from "../support/project.ts";
import { github, gitlab, WORKFLOW } from "./support.ts";

const FILES = { ...github("- run: npm test || true"), ...gitlab("a: {script: x}") };
const claim = {
  rule: "review-hidden-failure",
  category: "B",
  severity: "medium",
  line: 6,
  evidence: "npm test || true",
  message: "Failing tests pass.",
  fix: "Drop it.",
};

async function reviewed(findings, other = { file: ".gitlab-ci.yml", findings: [] }) {
  const root = makeProject(FILES);
  const { todo } = await runCiAudit(root, { packets: true });
  writeFiles("/", { [todo[0].hand_back]: { file: WORKFLOW, findings }, [todo[1].hand_back]: other });
  return { root, todo, result: await runCiAudit(root, { merge: dirname(todo[0].hand_back) }) };
}

const byModel = ({ findings }) => findings.filter(({ origin }) => origin === "model");

test("a packet holds the numbered source and what the rules found", async () => {
  const packet = readFileSync((await reviewed([])).todo[0].packet, "utf8");
  expect(packet).toContain("   6|       - run: npm test || true");
  expect(packet).toContain("line 3: missing-timeout");
});

test("a true finding is merged, follows its line, and goes with its evidence", async () => {
  const { root, result } = await reviewed([{ ...claim, destructive: true }]);
  expect(result).toMatchObject({ todo: [], rejected: [], category_scores: { B: 84 } });
  expect(byModel(result)).toMatchObject([{ line: 6, fixable: false, destructive: true }]);
  expect(readFile(root, result.reports.markdown)).toContain("Model review: hidden failure");

  writeFiles(root, { [WORKFLOW]: `# new\n${FILES[WORKFLOW]}` });
  const moved = await runCiAudit(root);
  expect(byModel(moved)).toMatchObject([{ line: 7 }]);
  expect(moved.todo.map(({ file }) => file)).toEqual([WORKFLOW]);
  writeFiles(root, github("- run: npm test"));
  expect(byModel(await runCiAudit(root))).toEqual([]);
});

test("false findings and bad hand-backs are rejected one by one, with reasons", async () => {
  const repeat = { ...claim, rule: "review-missing-timeout", line: 3, evidence: "build:" };
  const { result } = await reviewed([{ ...claim, line: 2 }, { ...claim, evidence: "rm -rf" }, claim, claim, repeat], {
    file: "../x",
    findings: [],
  });
  expect(byModel(result)).toHaveLength(1);
  expect(result.rejected.map(({ finding, reason }) => `${finding}: ${reason}`)).toEqual([
    "0: its evidence is on line 6, not 2",
    expect.stringMatching(/^1: its evidence is on no line/),
    "3: it repeats an earlier finding",
    "4: the rule missing-timeout already reports this line",
    expect.stringMatching(/^null: .* not one of the audited files/),
  ]);
});

test("a long file is cut into packets whose findings add up", async () => {
  const root = makeProject(gitlab(`a: {script: first}\n${`# ${"x".repeat(80)}\n`.repeat(800)}b: {script: last}\n`));
  const { todo } = await runCiAudit(root, { packets: true });
  expect(todo).toHaveLength(2);
  const handBack = (line, evidence) => ({ file: ".gitlab-ci.yml", findings: [{ ...claim, line, evidence }] });
  writeFiles("/", { [todo[0].hand_back]: handBack(1, "first"), [todo[1].hand_back]: handBack(802, "last") });
  expect(byModel(await runCiAudit(root, { merge: dirname(todo[0].hand_back) }))).toHaveLength(2);
});

test("a partial review is named in the notes and the report", async () => {
  const root = makeProject(FILES);
  const { todo, notes } = await runCiAudit(root, { packets: true });
  expect([notes, readdirSync(dirname(todo[0].hand_back))]).toEqual([[], []]);
  writeFiles("/", { [todo[0].hand_back]: { file: WORKFLOW, findings: [] } });
  const result = await runCiAudit(root, { merge: dirname(todo[0].hand_back) });
  expect(result.notes).toEqual([expect.stringContaining("1 of 2 files: .gitlab-ci.yml")]);
  expect(readFile(root, result.reports.markdown)).toContain("review is partial");
  writeFiles(root, github("- run: make"));
  expect((await runCiAudit(root)).notes).toEqual([expect.stringContaining("2 of 2 files")]);
  expect((await reviewed([])).result.notes).toEqual([]);
});

test("the reports say where unpinned actions count, and suggest a step's own expression", async () => {
  const steps = "- uses: acme/greet@v1\n- run: |\n    echo '${{ github.event.comment.body }}'";
  const root = makeProject(github(steps, { on: "issue_comment" }));
  const { reports } = await runCiAudit(root);
  expect(readFile(root, reports.markdown)).toContain("Unpinned actions (1) count under Security");
  expect(readFile(root, reports.suggested)).toContain("COMMENT_BODY: ${{ github.event.comment.body }}");
  expect(readFile(root, reports.suggested)).toContain('with "$COMMENT_BODY"');
});

test.each([
  ["npx changeset publish", true],
  ["npx @vscode/vsce publish --packagePath a.vsix", true],
  ["ovsx publish a.vsix", true],
  ["uv publish", true],
  ["./gradlew :lib:publish", true],
  ["dotnet nuget push a.nupkg", true],
  ["dotnet publish", false],
  ["./gradlew publishToMavenLocal", false],
  ["npx changeset version", false],
  ["poetry publish --dry-run", false],
])("%s is a release: %s", async (command, release) => {
  const { snapshots } = await runCiAudit(makeProject(github(`- run: ${command}`)));
  expect(snapshots[0].jobs[0].release).toBe(release);
});
