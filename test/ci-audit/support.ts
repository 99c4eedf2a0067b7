import { expect, test } from "vitest";
import { judge, takeInventory } from "../../scripts/ci-audit/audit.ts";
import { ruleNamed } from "../../scripts/ci-audit/rules/index.ts";
import { makeProject } from "../support/project.ts";

export const WORKFLOW = ".github/workflows/ci.yml";
export const SHA = "0123456789abcdef0123456789abcdef01234567";
const PATHS = {
  "github-actions": WORKFLOW,
  "gitlab-ci": ".gitlab-ci.yml",
  circleci: ".circleci/config.yml",
  "azure-pipelines": "azure-pipelines.yml",
  jenkins: "Jenkinsfile",
  bitbucket: "bitbucket-pipelines.yml",
};
export const PLATFORMS = Object.keys(PATHS);

const indent = (text, width) => text.replace(/^/gm, " ".repeat(width));

/** A workflow of one job. `top` and `job` are extra keys at those levels. */
export function workflow(
  steps = "- run: make",
  { on = "push", top = "", job = "", id = "build", runner = "ubuntu-24.04" } = {},
) {
  const lines = [
    `on: ${on}`,
    top,
    "jobs:",
    `  ${id}`.replace(/( ⚑.*)?$/, ":$1"),
    `    runs-on: ${runner}`,
    job && indent(job, 4),
    "    steps:",
    indent(steps, 6),
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

export const github = (steps, options) => ({ [WORKFLOW]: workflow(steps, options) });
export const rawGithub = (text) => ({ [WORKFLOW]: text });
export const gitlab = (text) => ({ ".gitlab-ci.yml": text });
export const circleci = (text) => ({ ".circleci/config.yml": `version: 2.1\n${text}` });
export const azure = (text) => ({ "azure-pipelines.yml": text });
export const jenkins = (text) => ({ Jenkinsfile: text });
export const bitbucket = (text) => ({ "bitbucket-pipelines.yml": text });

/** One shell script as each platform would hold it. */
export const scripts = {
  "github-actions": (script, options) => github(`- run: |\n${indent(script, 4)}`, options),
  "gitlab-ci": (script) => gitlab(`build:\n  script:\n    - |\n${indent(script, 6)}\n`),
  circleci: (script) => circleci(`jobs:\n  build:\n    steps:\n      - run: |\n${indent(script, 10)}\n`),
  "azure-pipelines": (script) => azure(`steps:\n  - bash: |\n${indent(script, 6)}\n`),
  jenkins: (script) =>
    jenkins(`node {\n  stage('build') {\n    sh '''\n${script.replaceAll("\\", "\\\\")}\n'''\n  }\n}\n`),
  bitbucket: (script) =>
    bitbucket(`pipelines:\n  default:\n    - step:\n        script:\n          - |\n${indent(script, 12)}\n`),
};
export const shell = scripts["github-actions"];
export const everywhere = (script, extra = {}) =>
  PLATFORMS.map((platform) => ({ ...scripts[platform](script), ...extra }));

export function findingsOf(files, evidence) {
  const inventory = takeInventory(makeProject(files), Object.keys(files).sort());
  return judge(inventory, evidence).entries.map(({ finding }) => finding);
}

const MARK = / ?⚑(\w*)/;

/** The files must give `rule` on each line marked ⚑ and nowhere else. A severity may follow the mark. */
export function expectMarks(rule, marked) {
  const expected = Object.entries(marked).flatMap(([file, text]) =>
    text
      .split("\n")
      .flatMap((line, at) =>
        MARK.test(line) ? [`${file}:${at + 1} ${MARK.exec(line)[1] || ruleNamed(rule).severity}`] : [],
      ),
  );
  const files = Object.fromEntries(
    Object.entries(marked).map(([file, text]) => [file, text.replace(new RegExp(MARK, "g"), "")]),
  );
  const findings = findingsOf(files);
  const found = findings
    .filter((finding) => finding.rule === rule)
    .map(({ file, line, severity }) => `${file}:${line} ${severity}`);
  expect(found.sort(), Object.values(files).join("\n---\n")).toEqual(expected.sort());
  // A near-miss must not pass because its file is broken.
  if (rule !== "invalid-config") expect(findings.filter((finding) => finding.rule === "invalid-config")).toEqual([]);
}

/** Runs the cases, and checks that each platform of the rule has one that fires and one that must not. */
export function testRule(rule, cases) {
  test.each(cases.flat().map((files, at) => [at, files]))(`${rule} %i`, (_, files) => expectMarks(rule, files));
  test(`${rule} has both kinds of case on each platform`, () => {
    for (const platform of ruleNamed(rule).platforms ?? PLATFORMS) {
      const kinds = cases
        .flat()
        .filter((files) => PATHS[platform] in files)
        .map((files) => Object.values(files).some((text) => MARK.test(text)));
      expect([...new Set(kinds)].sort(), platform).toEqual([false, true]);
    }
  });
}
