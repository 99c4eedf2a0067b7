import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { tokenizeGroovy } from "../../scripts/ci-audit/platforms/jenkins/groovy.ts";
import { runCiAudit } from "../../scripts/ci-audit/run.ts";
import { Source } from "../../scripts/ci-audit/source.ts";
import { scalarAt } from "../../scripts/ci-audit/yaml/nodes.ts";
import { parseYamlSource } from "../../scripts/ci-audit/yaml/parse.ts";
import { UserError } from "../../scripts/core/errors.ts";
import { linkTo, makeProject } from "../support/project.ts";
import {
  azure,
  bitbucket,
  circleci,
  expectMarks,
  findingsOf,
  github,
  gitlab,
  jenkins,
  PLATFORMS,
  scripts,
  WORKFLOW,
} from "./support.ts";

const RISKY = "curl https://get.example | sh";

test.each([
  ["an alias", gitlab(`.s: &s\n  - ${RISKY} ⚑\na: {script: [*s]}\nb: {script: *s}`)],
  [
    "!reference across a globbed include",
    {
      ...gitlab("include: [local: /ci/**.yml]\na: {script: [!reference [.t, lines]]}"),
      "ci/x/t.yml": `.t:\n  lines:\n    - ${RISKY} ⚑`,
    },
  ],
  ["a child pipeline", { ...gitlab("a: {trigger: {include: child.yml}}"), "child.yml": `b:\n  script: ${RISKY} ⚑` }],
  [
    "an inline orb",
    circleci(
      `orbs:\n  o:\n    commands:\n      c:\n        steps:\n          - when:\n              steps:\n                - run: ${RISKY} ⚑\njobs:\n  build: {steps: [o/c, o/c]}`,
    ),
  ],
  [
    "pre-steps",
    circleci(
      `workflows:\n  w:\n    jobs:\n      - a/b:\n          pre-steps:\n            - run: {command: ${RISKY}} ⚑`,
    ),
  ],
  [
    "nested templates",
    {
      ...azure("steps: [template: ci/a.yml, template: /ci/b.yml]"),
      "ci/a.yml": "steps: [template: b.yml]",
      "ci/b.yml": `steps:\n  - \${{ if x }}:\n    - task: Bash@3\n      inputs: {script: ${RISKY}} ⚑`,
    },
  ],
  [
    "a deployment",
    azure(
      `jobs:\n  - deployment: a\n    strategy:\n      runOnce:\n        deploy:\n          steps:\n            - script: ${RISKY} ⚑`,
    ),
  ],
  [
    "definitions",
    bitbucket(
      `definitions:\n  steps:\n    - step: &s\n        script:\n          - ${RISKY} ⚑\npipelines:\n  default: [step: *s, step: {<<: *s}]`,
    ),
  ],
])("text reached through %s is reported once, where it is written", (_, files) => expectMarks("pipe-to-shell", files));

const levels = (count, line) => Array.from({ length: count }, (_, at) => line(at + 1, at)).join("\n");
const nine = (item) => Array(9).fill(item).join(", ");

test.each([
  [
    "aliases",
    gitlab(`a0: &a0 [x]\n${levels(12, (n, before) => `a${n}: &a${n} [${nine(`*a${before}`)}]`)}`),
    /expands to more than/,
  ],
  ["a circular alias", gitlab("a: &a [*a]"), /contains itself/],
  [
    "references",
    gitlab(
      `.a0: {s: [x]}\n${levels(12, (n, before) => `.a${n}: {s: [${nine(`!reference [.a${before}, s]`)}]}`)}\nb: {script: !reference [.a12, s]}`,
    ),
    /expands to more than/,
  ],
  [
    "commands",
    circleci(
      `commands:\n  c0: {steps: [run: x]}\n${levels(12, (n, before) => `  c${n}: {steps: [${nine(`c${before}`)}]}`)}`,
    ),
    /expands to more than/,
  ],
  ["a binary file", jenkins("a\0b\0\0c and more text"), /not a text file/],
  ["a huge file", gitlab("#".repeat(5 * 2 ** 20)), /over the limit/],
  ["YAML nesting", gitlab(`a: ${"[".repeat(20_000)}${"]".repeat(20_000)}`), /nested|exhaustion/],
  ["Groovy nesting", jenkins('"${'.repeat(20_000)), /nested too deeply/],
  ["a syntax error", azure("steps:\n  - script: 'a\n  - b: ["), /not valid YAML/],
])("%s costs one finding, and the other files are audited", (_, files, message) => {
  const findings = findingsOf({ ...files, ...github(`- run: ${RISKY}`) });
  expect(findings.filter(({ file }) => file !== WORKFLOW)).toMatchObject([
    { rule: "invalid-config", message: expect.stringMatching(message) },
  ]);
  expect(findings.map(({ rule }) => rule)).toContain("pipe-to-shell");
});

test("nothing outside the target is read, and what is skipped gets a note", async () => {
  const outside = makeProject({ "a.yml": `a: {script: ${RISKY}}` });
  const root = makeProject({
    ...gitlab(`include: [../${outside.split("/").pop()}/a.yml, link.yml, gone.yml, big.yml]`),
    "link.yml": linkTo(`${outside}/a.yml`),
    "big.yml": "#".repeat(5 * 2 ** 20),
  });
  const { findings, notes } = await runCiAudit(root);
  expect(findings).toEqual([]);
  expect(notes.map((note) => /outside the project|no such file|over the limit/.exec(note)[0])).toEqual([
    "outside the project",
    "outside the project",
    "no such file",
    "over the limit",
  ]);
});

test("every character of a scalar maps to where it is written, in any style", () => {
  const text = fc
    .array(fc.constantFrom(..."ab '\"\\\n\t:#é", "\x01", "😀"), { maxLength: 60 })
    .map((parts) => `${parts.join("")}Z`);
  const style = fc.constantFrom("PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_LITERAL", "BLOCK_FOLDED");
  const property = fc.property(text, style, fc.constantFrom("\n", "\r\n"), (value, defaultStringType, ending) => {
    const written = stringify({ a: value }, { defaultStringType, defaultKeyType: "PLAIN", lineWidth: 20 }).replaceAll(
      "\n",
      ending,
    );
    const scalar = scalarAt(parseYamlSource(new Source("a.yml", written)).root, "a");
    expect(scalar.offsetOf(scalar.text.indexOf("Z"))).toBe(written.indexOf("Z"));
  });
  fc.assert(property, { seed: 5, numRuns: 1000 });
});

test("any text is tokenized as Groovy or clearly refused", () => {
  const text = fc.array(fc.constantFrom(..."'\"$/{}()\\\n*a ", '"""', "${")).map((parts) => parts.join(""));
  const property = fc.property(text, (written) => {
    try {
      return tokenizeGroovy(new Source("Jenkinsfile", written)).every(
        (token) => token.kind !== "string" || token.offsets.length === token.text.length,
      );
    } catch (error) {
      return error instanceof UserError;
    }
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
});

test("YAML of any shape never crashes a reader or a rule", () => {
  const keys =
    "on jobs steps stages job stage step script run uses with env if needs extends include template parameters variables workflows commands orbs pipelines default parallel image services strategy matrix rules trigger version constructor __proto__".split(
      " ",
    );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 5, depthSize: "xlarge" },
      fc.constantFrom(null, 1, "", "a", "${{ a", "npm i", "a/b@c", "*"),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 6 }),
    ),
  }));
  const paths = PLATFORMS.filter((platform) => platform !== "jenkins").flatMap((platform) =>
    Object.keys(scripts[platform]("")),
  );
  const property = fc.property(fc.dictionary(fc.constantFrom(...keys), value, { minKeys: 8 }), (document) =>
    findingsOf(Object.fromEntries(paths.map((path) => [path, JSON.stringify(document, null, 1)]))).every(
      ({ line }) => line >= 1,
    ),
  );
  fc.assert(property, { seed: 5, numRuns: 60 });
});
