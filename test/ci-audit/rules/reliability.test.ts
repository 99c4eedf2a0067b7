import {
  azure,
  bitbucket,
  circleci,
  everywhere,
  github,
  gitlab,
  jenkins,
  rawGithub,
  scripts,
  shell,
  testRule,
  workflow,
} from "../support.ts";

testRule("invalid-config", [
  rawGithub("on: push\njobs:\n  a: b: c ⚑\n"),
  github(undefined, { job: "timeout: 5 ⚑" }),
  github(undefined, { job: "needs: gone ⚑" }),
  github(undefined, { job: "needs: [build] ⚑" }),
  github(undefined, { job: "if: github.ref = 'a' ⚑" }),
  shell("echo a\necho ${{ nothing.here }} ⚑"),
  github(undefined, { top: "env: &shared {A: b}", job: "env:\n  <<: *shared ⚑" }),
  github(undefined, { top: "env: &shared {A: b}", job: "env: *shared" }),
  github(undefined, { job: "if: >-\n  ${{ github.ref == 'a' &&\n  secrets.X }}" }),
  github('- run: "a\n  b"\n- run: c\n  env: {\n  A: b # c\n  }'),
  gitlab("a:\n  extends: .gone ⚑\n  needs: [gone] ⚑\n  script: x"),
  gitlab(".a: {extends: .b}\n.b: {extends: .a} ⚑\nc: {extends: .a, script: x}"),
  { ...gitlab("include: ci/a.yml\nb: {extends: .gone, script: x}"), "ci/a.yml": "a: b: c ⚑" },
  gitlab("include: {template: X.yml}\na: {extends: .theirs, needs: [theirs]}"),
  gitlab(
    "spec:\n  inputs: {x: {}}\n---\na: {script: x, parallel: 2}\nb:\n  script: x\n  needs: [a 1/2, {job: z, optional: true}]\n---\n",
  ),
  circleci("workflows:\n  w:\n    jobs:\n      - a/b:\n          requires: [gone] ⚑"),
  circleci(
    "x: &x {a: 1}\ny: {<<: *x, <<: *x}\nworkflows:\n  w:\n    jobs:\n      - a/b: {name: one}\n      - a/c: {matrix: {}}\n      - a/d: {requires: [{one: failed}, a/c-18]}",
  ),
  azure("jobs:\n  - job: a\n    dependsOn: gone ⚑"),
  azure("jobs:\n  - template: x.yml@other\n  - job: a\n    dependsOn: theirs"),
  azure("stages:\n  - ${{ if true }}:\n    - stage: One\n  - stage: b\n    dependsOn: [one]"),
  jenkins("pipeline { ⚑\n  stages {\n  }\n"),
  jenkins('#!groovy\ndef a = 4 / 2 // it\'s\ndef b = ~/[{\'](\\/)/\ndef c = $/ " /$\n/* { */ sh "${x ? "}" : \'{\'}"'),
  bitbucket("pipelines:\n  default: *gone ⚑"),
  scripts.bitbucket("make"),
]);

testRule("secret-in-condition", [
  github("- run: make\n  if: ${{ secrets.X != '' }} ⚑", { job: "if: secrets['Y'] ⚑" }),
  github("- run: make\n  if: env.X == 'secrets.X' && steps.secrets.outputs.a"),
]);

testRule("missing-timeout", [
  github(undefined, { id: "build ⚑" }),
  github(undefined, { job: "timeout-minutes: 5" }),
  github("- {run: make, timeout-minutes: 5}"),
  rawGithub("on: push\njobs:\n  a:\n    uses: ./.github/workflows/b.yml\n"),
  jenkins("// timeout(time: 1)\npipeline { ⚑\n}"),
  jenkins("pipeline { options { timeout(time: 1, unit: 'HOURS') } }"),
  jenkins("buildPlugin()"),
  azure("jobs:\n  - job: a\n    timeoutInMinutes: 0 ⚑"),
  azure("jobs:\n  - job: a"),
]);

testRule("missing-concurrency", [
  github(undefined, { on: "pull_request ⚑" }),
  github(undefined, { on: "pull_request", job: "concurrency: x" }),
  github(undefined, { on: "workflow_call" }),
]);

testRule("deprecated-command", [
  shell('echo "::set-output name=a::b" ⚑', { top: "env:\n  ACTIONS_ALLOW_UNSECURE_COMMANDS: true ⚑high" }),
  shell("# was ::set-output\ngrep -r '::set-env' ."),
]);

testRule("retired-runner", [
  github(undefined, { runner: "ubuntu-20.04 ⚑" }),
  github(undefined, {
    runner: "${{ matrix.os }}",
    job: "strategy:\n  matrix:\n    os:\n      - macos-14\n      - macos-13 ⚑",
  }),
  github(undefined, { runner: "[self-hosted, ubuntu-18.04]" }),
  github(undefined, { runner: "ubuntu-20.04-ours" }),
  azure("pool:\n  vmImage: $(image)\nstrategy:\n  matrix:\n    a: {image: macOS-10.15} ⚑\nsteps: [script: x]"),
  azure("pool: {vmImage: windows-2022}\nsteps: [script: x]"),
]);

testRule("floating-runner", [
  github("- run: cargo publish", { runner: "ubuntu-latest ⚑" }),
  github(undefined, { runner: "ubuntu-latest" }),
  azure("pool: {vmImage: ubuntu-latest} ⚑\nsteps: [script: docker push a]"),
  azure("pool: {vmImage: ubuntu-latest}\nsteps: [script: make]"),
]);

testRule("unpinned-image", [
  github("- uses: docker://alpine ⚑", {
    job: "container: registry:5000/app ⚑\nservices:\n  db:\n    image: postgres:latest ⚑",
  }),
  github("- run: npm publish", { job: "container: node:22 ⚑low" }),
  github("- uses: docker://a@sha256:ab", {
    job: "container: ${{ vars.IMAGE }}\nservices:\n  db: {image: 'postgres:16'}",
  }),
  gitlab("default:\n  image: {name: node} ⚑\na: {script: x}\nb:\n  script: x\n  services: [redis] ⚑"),
  gitlab(".base: {image: node}\na: {extends: .base, image: 'node:22', script: x}\nb: {image: $IMAGE, script: x}"),
  circleci("executors:\n  e:\n    docker:\n      - image: cimg/node:latest ⚑\njobs:\n  build: {executor: e}"),
  circleci("jobs:\n  build:\n    machine: {image: default}\n  b:\n    docker: [image: 'a:<< parameters.v >>']"),
  azure("resources:\n  containers:\n    - container: c\n      image: node ⚑\njobs:\n  - job: a\n    container: c"),
  azure("resources:\n  containers:\n    - {container: c, image: 'node:22'}\njobs:\n  - {job: a, container: c}"),
  jenkins("pipeline { agent { docker {\n image 'maven' ⚑\n} } }\ndocker.image('node:latest').inside { } ⚑"),
  jenkins(
    "pipeline { agent { docker 'maven:3' } }\ndocker.build('ours')\ndocker.image('ours').inside { }\ndocker.image(\"$IMAGE\")",
  ),
  bitbucket("image: node ⚑\npipelines:\n  default:\n    - parallel:\n        steps:\n          - step: {script: [x]}"),
  bitbucket("image: node:22\npipelines:\n  default:\n    - step: {script: [x]}"),
]);

testRule("unpinned-tool", [
  github("- uses: actions/setup-node@v4\n  with:\n    node-version: latest ⚑"),
  github(
    "- uses: actions/setup-node@v4\n  with: {node-version-file: .nvmrc}\n- uses: our/deploy@v1\n  with: {version: latest}",
  ),
  azure("steps:\n  - task: NodeTool@0\n    inputs: {versionSpec: '*'} ⚑"),
  azure("steps:\n  - task: NodeTool@0\n    inputs: {versionSpec: 22.x}"),
]);

const locked = { "package-lock.json": "{}" };
testRule("unlocked-install", [
  everywhere("npm install --omit dev ⚑\npnpm i --no-frozen-lockfile ⚑", locked),
  everywhere(
    'npm i -g\nnpm install left-pad\nnpm install --package-lock-only\necho "npm install"\ncd docs && npm i',
    locked,
  ),
  { ...github("- run: npm i ⚑\n  working-directory: web\n- run: npm i"), "web/package-lock.json": "{}" },
  { ...gitlab("a:\n  script:\n    - cd web\n    - npm i ⚑"), "web/package-lock.json": "{}" },
  { ...jenkins("dir('web') { sh 'npm i' }"), ...locked },
]);

const cache = (key) =>
  github(`- uses: actions/cache@v4\n  with:\n    path: ~/.npm\n    key: ${key}\n    restore-keys: npm-`);
const saveCache = (key) =>
  circleci(
    `jobs:\n  build:\n    steps:\n      - restore_cache: {key: v1}\n      - save_cache:\n          paths: [node_modules]\n          key: ${key}`,
  );
testRule("static-cache-key", [
  cache("npm-${{ runner.os }}-${{ matrix.node }} ⚑"),
  cache("npm-${{ hashFiles('package-lock.json') }}"),
  saveCache("v1-{{ .Branch }} ⚑"),
  saveCache('v1-{{ checksum "package-lock.json" }}'),
]);

testRule("missing-cache", [
  everywhere("npm ci ⚑").slice(0, 3),
  github("- uses: actions/setup-node@v4\n  with: {cache: npm}\n- run: npm ci"),
  github("- run: npm ci && npm publish"),
  gitlab("cache: {paths: [.npm]}\na: {script: npm ci}"),
  circleci("jobs:\n  build:\n    steps: [restore_cache: {key: a}, run: npm ci]"),
]);

testRule("duplicate-runs", [
  github(undefined, { on: "[push, pull_request] ⚑" }),
  github(undefined, { on: "{push: {branches: [main]}, pull_request: {}}" }),
]);

const four = (step) => ["a", "b", "c", "d"].map(step).join(", ");
const stage = (mark, names) => `stage('x') { ${mark}\n${names.map((name) => `sh '${name}'`).join("\n")}\n}`;
const circleJob = (mark) => `version: 2.1\njobs:\n  build: ${mark}\n    steps: [${four((name) => `run: ${name}`)}]`;
const bitbucketStep = `    - step: {script: [${four(String)}]}\n`;
testRule("duplicate-jobs", [
  {
    ...github("- run: a\n- run: b\n- run: c\n- run: d"),
    ".github/workflows/z.yml": workflow("- run: z\n- run: a\n- run: b\n- run: c\n- run: d", { id: "copy ⚑" }),
  },
  { ...github("- run: a\n- run: b\n- run: c"), ".github/workflows/z.yml": workflow("- run: a\n- run: b\n- run: c") },
  { ...gitlab(`include: a.yml\nb: {script: [${four(String)}]} ⚑`), "a.yml": `a: {script: [${four(String)}]}` },
  { ...gitlab("include: a.yml\nb: {extends: a}"), "a.yml": `a: {script: [${four(String)}]}` },
  { ".circleci/config.yml": circleJob(""), ".circleci/more.yml": circleJob("⚑") },
  { ".circleci/config.yml": circleJob("") },
  {
    "azure-ci.yml": `steps: [${four((name) => `script: ${name}`)}]`,
    ...azure(`steps: [${four((name) => `script: ${name}`)}] ⚑`),
  },
  {
    "azure-ci.yml": "steps: [template: t.yml]",
    ...azure("steps: [template: t.yml]"),
    "t.yml": `steps: [${four((name) => `script: ${name}`)}]`,
  },
  { ...jenkins(stage("", [..."abcd"])), "Jenkinsfile.cd": stage("⚑", [..."abcd"]) },
  { ...jenkins(stage("", [..."abcd"])), "Jenkinsfile.cd": stage("", [..."abce"]) },
  // Bitbucket has one file, so its steps can only repeat those of another platform.
  {
    ...gitlab(`a: {script: [${four(String)}]}`),
    ...bitbucket(`pipelines:\n  default:\n${bitbucketStep.replace("\n", " ⚑\n")}`),
  },
  bitbucket(`pipelines:\n  default:\n${bitbucketStep}${bitbucketStep}`),
]);
