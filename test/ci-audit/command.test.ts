import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ciSarif } from "../../scripts/ci-audit/report/sarif.ts";
import { RULES } from "../../scripts/ci-audit/rules/index.ts";
import { runCiAudit } from "../../scripts/ci-audit/run.ts";
import { scoresOf } from "../../scripts/ci-audit/score.ts";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { walk } from "../../scripts/scan/walk.ts";
import { ciAuditSection } from "../../scripts/survey/sections/ci-audit.ts";
import { bearings, PLUGIN_ROOT } from "../support/cli.ts";
import { makeProject, readFile, writeFiles } from "../support/project.ts";
import { github, gitlab, jenkins, shell, WORKFLOW, workflow } from "./support.ts";

const RISKY = {
  ...shell('echo "${{ github.event.issue.title }}"', { on: "issues" }),
  ".github/workflows/b é.yml": workflow("- uses: a/b@v1\n- uses: a/b@v1"),
  ...gitlab("a: {image: node, script: x}"),
};

test("the JSON result follows its schema and contract", () => {
  const root = makeProject(RISKY);
  const { status, json } = bearings(["ci-audit", root, "--format", "json", "--fail-on", "critical"]);
  expect(status).toBe(1);
  expect(schemaFaults("ci-audit", json)).toEqual([]);
  expect(json.findings.map(({ id, rule, category }) => `${id} ${category} ${rule}`)).toEqual([
    "CI-001 A script-injection",
    "CI-002 A missing-permissions",
    "CI-003 A missing-permissions",
    "CI-004 A unpinned-action",
    "CI-005 A unpinned-action",
    "CI-006 C unpinned-image",
    "CI-007 B missing-timeout",
    "CI-008 B missing-timeout",
  ]);
  expect(json.patterns).toEqual([
    { rule: "missing-permissions", ids: ["CI-002", "CI-003"] },
    { rule: "missing-timeout", ids: ["CI-007", "CI-008"] },
  ]);
  expect(json).toMatchObject({ score: 49, verdict: "FAIL", category_scores: { A: 0, B: 96, C: 88, D: 100 } });
  expect(readFile(root, json.reports.markdown)).toContain("**FAIL, 49 of 100.**");
  expect(readFile(root, json.reports.suggested)).toContain('echo "${ISSUE_TITLE}"');
  expect(parse(readFile(root, json.reports.suggested))).toBeNull();
});

test("SARIF validates against the 2.1.0 schema, and its fingerprints survive a move", async () => {
  const inPackage = createRequire(createRequire(import.meta.url).resolve("@microsoft/jest-sarif/package.json"));
  const Ajv = inPackage("ajv");
  const validate = new Ajv({ schemaId: "auto" })
    .addMetaSchema(inPackage("ajv/lib/refs/json-schema-draft-04.json"))
    .compile(inPackage("./lib/schemas/sarif-2.1.0-rtm.5.json"));
  const root = makeProject(RISKY);
  const log = bearings(["ci-audit", root, "--format", "sarif"]).json;
  expect(validate(log), JSON.stringify(validate.errors)).toBe(true);
  expect(validate({ ...log, runs: [{}] })).toBe(false);
  const [{ tool, results }] = log.runs;
  expect(tool.driver.rules[0]).toMatchObject({
    id: "script-injection",
    help: { text: expect.any(String) },
    properties: { tags: ["security"], "security-severity": "9.5" },
  });
  expect(results[0].locations[0].physicalLocation.region).toEqual({
    startLine: 7,
    startColumn: 17,
    endLine: 7,
    endColumn: 49,
  });
  expect(results[3].locations[0].physicalLocation.artifactLocation.uri).toBe(".github/workflows/b%20%C3%A9.yml");

  const hashes = (of) => of.runs[0].results.map((result) => result.partialFingerprints.primaryLocationLineHash);
  expect(new Set(hashes(log)).size).toBe(results.length);
  writeFiles(root, { [WORKFLOW]: `# moved\n${RISKY[WORKFLOW]}` });
  expect(hashes(JSON.parse(ciSarif((await runCiAudit(root)).findings)))).toEqual(hashes(log));
});

test.each([
  [[], 100, "PASS"],
  [["A medium a", "A medium a", "A low a"], 97, "PASS"],
  [["H high a"], 89, "PASS WITH WARNINGS"],
  [["A high a", "A high b", "A high c", "A high d", "E high e", "F high f"], 66, "CONDITIONAL"],
])("%j scores %i", (findings, score, verdict) => {
  const parsed = findings
    .map((text) => text.split(" "))
    .map(([category, severity, rule]) => ({ category, severity, rule }));
  expect(scoresOf(parsed, true)).toMatchObject({ score, verdict });
});

test("suppressed findings are neither scored nor fixed", async () => {
  const steps =
    "- uses: a/b@v1 # bearings: ignore[x, unpinned-action]\n# bearings: ignore[unpinned-action]\n- uses: a/c@v1\n- uses: a/d@v1\n- uses: a/e@v1";
  const ignore = `# ours\r\nmissing-timeout\r\n* .github/**/c*.yml:3\r\nunpinned-action ${WORKFLOW}:9 # why\r\nunpinned-imag`;
  const root = makeProject({
    ...github(steps),
    ...jenkins("// bearings: ignore[unpinned-include]\n@Library('a') _"),
    ".cicd-ignore": ignore,
  });
  const result = await runCiAudit(root, { apply: "all" });
  expect(result.findings).toMatchObject([{ id: "CI-001", line: 10 }]);
  expect(result.suppressed).toHaveLength(6);
  expect(result).toMatchObject({
    applied: [],
    score: 97,
    notes: [expect.stringContaining("Did you mean unpinned-image?")],
  });
  writeFiles(root, { ".cicd-ignore": "CI-001" });
  await expect(runCiAudit(root)).rejects.toThrow(/\.cicd-ignore:1: .*shift/);
});

test("no secret reaches any output", () => {
  const secrets = [
    "k3Jd9sLq0Zx7Vb2Nm5Tr",
    "hunter2",
    "Zq81mmVv02LkPp77aa",
    `ghp_${"a1".repeat(18)}`,
    "Bx7Yt55Qw10Ee93Rr2",
    "swordfish",
  ];
  const steps = `- run: npm install\n  env: {API_TOKEN: ${secrets[0]}}\n- run: curl -k -u me:${secrets[1]} https://a.example/${secrets[0]} | sh\n- run: X=${secrets[3]} npm i\n  ${secrets[4]}: x`;
  const root = makeProject({
    ...github(steps),
    ...gitlab(`a: ${secrets[2]}: [`),
    "package-lock.json": "{}",
    ".github/workflows/matrix.yml": `on: push\npermissions: {}\njobs:\n  a:\n    runs-on: x\n    timeout-minutes: 5\n    strategy: {matrix: {include: [{db_password: ${secrets[5]}}]}}\n    steps: [{run: make}]\n`,
  });
  const runs = [
    ["--format", "sarif"],
    ["--apply", "all", "--packets"],
  ].map((flags) => bearings(["ci-audit", root, ...flags]));
  expect(runs[1].stdout).toContain("Applied 2 fixes");
  const written = readdirSync(join(root, ".bearings"), { recursive: true }).filter((name) => /\.\w+$/.test(name));
  const outputs = [
    ...runs.map(({ stdout, stderr }) => stdout + stderr),
    ...written.map((name) => readFile(root, `.bearings/${name}`)),
  ];
  expect(outputs.length).toBeGreaterThan(7);
  for (const secret of secrets) expect(outputs.filter((text) => text.includes(secret))).toEqual([]);
});

test.each([
  [["/no/such/folder"], "no such file"],
  [["--dry-run"], "goes with --apply"],
  [["--only", "x.yml"], "matches no pipeline"],
  [["--pins", "pins.json"], "not a full commit SHA"],
])("%j exits 2", (args, message) => {
  const cwd = makeProject({ ...RISKY, "pins.json": { "a/b@v1": "main" } });
  expect(bearings(["ci-audit", ...args], { cwd })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("--only narrows findings and fixes, and no pipeline means no score", async () => {
  const { files, applied } = await runCiAudit(makeProject(RISKY), { only: ["b*.yml"], apply: "all" });
  expect([...files.map(({ path }) => path), ...applied.map(({ file }) => file)]).toEqual(
    Array(2).fill(".github/workflows/b é.yml"),
  );
  expect(await runCiAudit(makeProject())).toMatchObject({ score: null, verdict: null, files: [] });
});

test("--only still knows the release workflow", async () => {
  const root = makeProject({ ...shell("npm publish"), ...gitlab("a: {script: x}") });
  expect(await runCiAudit(root, { only: [".gitlab-ci.yml"] })).toMatchObject({
    release_workflow: WORKFLOW,
    snapshots: [{ file: ".gitlab-ci.yml" }],
  });
});

test("the survey's section charts the categories and writes nothing", async () => {
  const run = async (root) => ciAuditSection.run({ root, walk: await walk(root) });
  const root = makeProject(RISKY);
  const section = await run(root);
  expect(section.summary).toMatch(/^FAIL, 49 of 100/);
  expect(section.html.markup).toContain("Security 0, Reliability 96, Reproducibility 88");
  expect(readdirSync(root)).not.toContain(".bearings");
  expect((await run(makeProject())).status).toBe("not-applicable");
});

test("the manual lists every rule with its category", () => {
  const manual = readFileSync(join(PLUGIN_ROOT, "docs/ci-audit.md"), "utf8");
  expect(RULES).toHaveLength(46);
  for (const { id, category } of RULES) expect(manual).toMatch(new RegExp(`\`${id}\`[^|]*\\| ${category} `));
});
