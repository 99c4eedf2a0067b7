import { execFileSync, execSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { runCiAudit } from "../../scripts/ci-audit/run.ts";
import { encodeText } from "../../scripts/core/text.ts";
import { makeProject, readFile, snapshot } from "../support/project.ts";
import { github, jenkins, SHA, shell, WORKFLOW, workflow } from "./support.ts";

const pins = () =>
  join(makeProject({ "pins.json": { "actions/checkout@v4": SHA, "Some/Action@v1": SHA } }), "pins.json");

const BEFORE = `# Builds it
on: issues
jobs:
  build:   # the only job
    runs-on: ubuntu-24.04
    if: >
      \${{ github.ref == 'a' }}
    steps:
    - uses: actions/checkout@v4
    - uses: "some/action/sub@v1"  # keep me
    - name: Greet
      # about run
      run: |
        echo "Hi \${{ github.event.issue.title }}" \${{ github.event.issue.body }}
        npm   i --silent
    - uses: actions/upload-artifact@v4
    - run: echo \${{ github.head_ref }}`;

const AFTER = `# Builds it
on: issues
jobs:
  build:   # the only job
    timeout-minutes: 60
    runs-on: ubuntu-24.04
    if: >-
      \${{ github.ref == 'a' }}
    steps:
    - uses: actions/checkout@${SHA} # v4
      with:
        persist-credentials: false
    - uses: "some/action/sub@${SHA}" # v1  # keep me
    - name: Greet
      env:
        ISSUE_TITLE: \${{ github.event.issue.title }}
        ISSUE_BODY: \${{ github.event.issue.body }}
      # about run
      run: |
        echo "Hi \${ISSUE_TITLE}" "\${ISSUE_BODY}"
        npm   ci --silent
    - uses: actions/upload-artifact@v4
    - run: echo "\${HEAD_REF}"
      env:
        HEAD_REF: \${{ github.head_ref }}`;

test.each([
  ["plain", (text) => Buffer.from(text)],
  ["CRLF with a mark", (text) => Buffer.from(`\ufeff${text}\n`.replaceAll("\n", "\r\n"))],
  ["Windows-1252", (text) => Buffer.from(`# café\n${text}\n`, "latin1")],
  ["UTF-16", (text) => encodeText(text, { encoding: "utf-16le", bom: true })],
])("all six fixes splice a %s file, once, and the patch undoes them", async (_, save) => {
  const root = makeProject({ [WORKFLOW]: save(BEFORE), "package-lock.json": "{}" });
  const [original, options] = [snapshot(root), { apply: "all", pins: pins() }];
  const preview = await runCiAudit(root, { ...options, dryRun: true });
  expect(preview.diff).toContain("+    timeout-minutes: 60");
  expect(snapshot(root)).toEqual(original);

  const result = await runCiAudit(root, options);
  expect(snapshot(root)[WORKFLOW]).toBe(save(AFTER).toString("latin1"));
  expect(result.applied).toEqual(preview.findings.filter(({ fixable }) => fixable));
  expect(result.findings.filter(({ fixable }) => fixable)).toEqual([]);
  expect(readFile(root, result.apply_record.log)).toContain(result.apply_record.undo_command);
  expect(await runCiAudit(root, options)).toMatchObject({ applied: [], apply_record: null });

  execSync(result.apply_record.undo_command, { cwd: root });
  expect(snapshot(root)).toEqual(original);
});

const TITLE = "${{ github.head_ref }}";
test.each([
  ["single quotes", shell(`echo '${TITLE}'`)],
  ["a quoted here-document", shell(`cat <<'EOF'\n${TITLE}\nEOF`)],
  ["text that is run all the same", shell(`bash -c "echo ${TITLE}"`)],
  ["PowerShell", shell(`echo "${TITLE}"`, { runner: "windows-2025" })],
  ["a flow mapping", github(`- {run: "echo ${TITLE}"}`)],
  ["a shared env", github(`- run: echo ${TITLE}\n  env: *e`, { top: "env: &e\n  A: b" })],
])("an injection in %s is left to a person", async (_, files) => {
  const root = makeProject(files);
  const { findings } = await runCiAudit(root, { apply: "script-injection" });
  expect(findings.find(({ rule }) => rule === "script-injection").fixable).toBe(false);
  expect(snapshot(root)).toEqual(files);
});

test("the repaired script prints a hostile value as text", async () => {
  const script = `HEAD_REF=mine\nprintf '%s|' ${TITLE} "a ${TITLE}" "$(echo ${TITLE})" $HEAD_REF\ncat <<EOF\n${TITLE}\nEOF`;
  const root = makeProject(shell(script));
  await runCiAudit(root, { apply: "script-injection" });
  const [step] = parse(readFile(root, WORKFLOW)).jobs.build.steps;
  const value = '"; $(exit 1)  *';
  expect(step.env).toEqual({ HEAD_REF_2: TITLE });
  expect(
    execFileSync("bash", ["--norc", "-ec", step.run], {
      env: { PATH: process.env.PATH, HEAD_REF_2: value },
      encoding: "utf8",
    }),
  ).toBe(`${value}|a ${value}|${value}|mine|${value}\n`);
});

test("a finding's id fixes that finding alone, also in a Jenkinsfile", async () => {
  const root = makeProject({ ...jenkins("sh 'npm install'\nsh \"npm i\"\n"), "package-lock.json": "{}" });
  await runCiAudit(root, { apply: "ci-002" });
  expect(readFile(root, "Jenkinsfile")).toBe("sh 'npm install'\nsh \"npm ci\"\n");
});

test("a read-only file is noted, and the others are fixed", async () => {
  const root = makeProject({ ...github(), ".github/workflows/b.yml": workflow() });
  chmodSync(join(root, WORKFLOW), 0o444);
  const { applied, notes } = await runCiAudit(root, { apply: "all" });
  expect(applied.map(({ file }) => file)).toEqual([".github/workflows/b.yml"]);
  expect(notes).toEqual([`${WORKFLOW} was left alone: it is read-only.`]);
});

test.each([
  [{ apply: "missing-timeot" }, {}, /Did you mean missing-timeout/],
  [{ apply: "missing-timeout,CI-099" }, {}, /no open finding/],
  [{ apply: "all" }, { ".cicd-ignore": "no-apply # by policy" }, /no-apply/],
])("%j is refused before any edit", async (options, extra, message) => {
  const files = { ...github(), ...extra };
  const root = makeProject(files);
  await expect(runCiAudit(root, options)).rejects.toThrow(message);
  expect(snapshot(root)).toEqual(files);
});

test("whatever the layout, fixes change only what they say", async () => {
  const run = fc.constantFrom(
    `run: echo ${TITLE} # c`,
    `run: "echo ${TITLE}"`,
    `run: 'echo "${TITLE}"'`,
    `run: |+\n  echo ${TITLE}\n`,
    `run: >-\n  echo\n  ${TITLE}`,
    `run:\n  echo ${TITLE}`,
  );
  const other = fc.subarray(["name: a", "env:\n    A: b", "# note\nid: x", "if: |\n  true"]);
  const property = fc.asyncProperty(
    run,
    other,
    fc.nat(4),
    fc.constantFrom("\n", "\r\n"),
    async (script, keys, at, ending) => {
      const text = workflow(
        `- ${keys.toSpliced(at, 0, script).join("\n").replaceAll("\n", "\n  ")}\n- run: last`,
      ).replaceAll("\n", ending);
      const root = makeProject({ [WORKFLOW]: text });
      await runCiAudit(root, { apply: "script-injection" });
      const expected = parse(text);
      const [step] = expected.jobs.build.steps;
      Object.assign(step, {
        run: step.run.replace(/"?\$\{\{.*\}\}"?/, '"${HEAD_REF}"'),
        env: { ...step.env, HEAD_REF: TITLE },
      });
      expect(parse(readFile(root, WORKFLOW))).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 60 });
});
