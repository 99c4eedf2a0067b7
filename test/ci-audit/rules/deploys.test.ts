import { expect, test } from "vitest";
import { azure, bitbucket, circleci, findingsOf, github, gitlab, jenkins, testRule } from "../support.ts";

const circleFlow = (jobs) => circleci(`workflows:\n  w:\n    jobs:\n${jobs.map((job) => `      - ${job}\n`).join("")}`);
const steps = (text, kind = "default") => bitbucket(`pipelines:\n  ${kind}:\n${text.replace(/^/gm, "      ")}`);

testRule("ungated-production", [
  github(undefined, { id: "Deploy_Production ⚑" }),
  github(undefined, { id: "deploy-prod", job: "environment: production" }),
  github(undefined, { id: "deploy-prod", on: "workflow_dispatch" }),
  ["deploy-product", "deploy-non-prod", "test-prod"].map((id) => github(undefined, { id })),
  gitlab(".deploy: {environment: {name: production}}\nship: ⚑\n  extends: .deploy\n  script: x"),
  gitlab(
    ".r: {rules: [{when: manual}]}\nship:\n  environment: prod\n  script: x\n  rules: !reference [.r, rules]\n.unused: {environment: prod}",
  ),
  gitlab(".m: {when: manual}\nship: {extends: .m, when: null, environment: prod, script: x} ⚑"),
  circleFlow(["test", "o/deploy: {name: deploy-prod, requires: [test]} ⚑"]),
  circleFlow([
    "hold-deploy-prod: {type: approval}",
    "test: {requires: [hold-deploy-prod]}",
    "deploy-prod: {requires: [test]}",
  ]),
  azure("jobs:\n  - job: deploy_prod ⚑\n    steps: [script: x]"),
  azure("jobs:\n  - deployment: deploy_prod\n    environment: production"),
  {
    ...azure("jobs:\n  - job: wait\n    steps: [task: ManualValidation@0]\n  - template: .azure/d.yml"),
    ".azure/d.yml": "jobs:\n  - job: deploy_prod",
  },
  jenkins("stage('Deploy to prod') { ⚑\n sh 'x' }\nstage('Later') { input 'ok?' }"),
  jenkins("stage('Deploy to prod') { input { message 'ok?' } }\nstage('Deploy production') { sh 'x' }"),
  steps("- step: ⚑\n    deployment: Production\n    script: [x]"),
  steps(
    "- step: {trigger: manual, script: [x]}\n- stage:\n    deployment: production\n    steps: [step: {script: [x]}]",
  ),
  steps("ship:\n  - step: {deployment: production, script: [x]}", "custom"),
]);

const cancel = (value) => ({
  top: `concurrency:\n  group: a\n  cancel-in-progress: ${value}`,
  job: "environment: production",
});
testRule("cancellable-deploy", [
  github(undefined, cancel("true ⚑")),
  github(undefined, cancel("${{ github.ref != 'refs/heads/main' }}")),
  gitlab("default:\n  interruptible: true ⚑\nship: {environment: production, script: x}"),
  gitlab("default: {interruptible: true}\nship: {environment: production, interruptible: false, script: x}"),
]);

const nightly = (mark) => ({ on: `{schedule: [cron: '0 0 * * *']} ${mark}` });
const circleDeploy = (mark, step) =>
  circleci(`jobs:\n  deploy-prod:\n    steps: [${step}]\nworkflows:\n  w:\n    jobs: [deploy-prod] ${mark}`);
testRule("no-failure-notification", [
  github(undefined, nightly("⚑")),
  github("- run: make\n- {run: tell, if: failure()}", nightly("")),
  gitlab("ship: {environment: production, script: x} ⚑"),
  gitlab("ship: {environment: production, script: x}\ntell: {when: on_failure, script: x}"),
  circleDeploy("⚑", "run: x"),
  circleDeploy("", "run: {command: x, when: on_fail}"),
  azure("schedules: [cron: x] ⚑\nsteps: [script: x]"),
  azure("schedules: [cron: x]\nsteps:\n  - script: x\n    condition: failed()"),
  jenkins("pipeline { triggers { cron('@daily') } } ⚑"),
  jenkins("pipeline { triggers { cron('@daily') }\n post { failure { mail to: 'a' } } }"),
  steps("- step: {deployment: production, script: [x]} ⚑"),
  steps("- step: {deployment: production, script: [x], after-script: [tell $BITBUCKET_EXIT_CODE]}"),
]);

test("no-ci fires where files only look like pipelines", () => {
  const lookalikes = {
    ".github/workflows/old/a.yml": "on: push",
    ".circleci/test-suites.yml": "name: a",
    ".azure/settings.yml": "region: a",
    "action.yml": "runs: {using: node20}",
    "docs/Jenkinsfile.md": "{",
    "node_modules/a/Jenkinsfile": "{",
  };
  expect(findingsOf(lookalikes)).toMatchObject([{ rule: "no-ci", file: ".", line: 1, platform: null }]);
  expect(findingsOf(jenkins("buildPlugin()"))).toEqual([]);
});
