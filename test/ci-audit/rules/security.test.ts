import {
  azure,
  bitbucket,
  circleci,
  everywhere,
  github,
  gitlab,
  jenkins,
  rawGithub,
  SHA,
  scripts,
  shell,
  testRule,
  workflow,
} from "../support.ts";

const privileged = { on: "pull_request_target" };

testRule("script-injection", [
  shell('echo ok\necho "${{ github.event.issue.title }}" ⚑critical', { on: "issues" }),
  shell(
    "echo ${{ GitHub['head_ref'] }} ⚑\n# ${{ github.event.commits[0].message }} ⚑\necho '${{ toJSON(github.event) }}' ⚑",
  ),
  shell("echo ${{ github.sha && format('{0}', github.head_ref) || 'x' }} ⚑"),
  shell("echo ${{ env.T }} ⚑\necho $T", { top: "env:\n  T: ${{ github.event.pull_request.body }}" }),
  github(
    `- uses: actions/github-script@v7\n  with:\n    script: |\n      a()\n      b("\${{ github.event.comment.body }}") ⚑`,
  ),
  github('- run: "echo \\"a\\"\\n\n    \\u0041 ${{ github.head_ref }} ⚑\n    b"'),
  {
    "tools/action.yml":
      "runs:\n  using: composite\n  steps:\n    - shell: bash\n      run: echo ${{ github.head_ref }} ⚑\n",
  },
  shell(
    "echo ${{ github.head_ref == 'a' }} ${{ !github.head_ref }} ${{ github.head_ref && 'y' }} ${{ contains(github.head_ref, 'a') }}",
  ),
  shell(
    "echo ${{ github.event.pull_request.head.sha }} ${{ github.event.issue.number }} ${{ toJSON(github.event.sender) }}",
  ),
  github("- name: ${{ github.head_ref }}\n  uses: a/b@v1\n  with:\n    script: ${{ github.head_ref }}"),
  scripts["gitlab-ci"]('eval "echo $CI_COMMIT_MESSAGE" ⚑'),
  scripts["gitlab-ci"]('echo "$CI_COMMIT_MESSAGE"\neval "$(ssh-agent -s)"\neval \'echo "$CI_COMMIT_TITLE"\''),
  scripts.bitbucket("eval deploy $BITBUCKET_BRANCH ⚑medium"),
  scripts.bitbucket("deploy $BITBUCKET_BRANCH"),
  scripts.circleci("echo << pipeline.git.branch >> ⚑medium"),
  scripts.circleci("echo $CIRCLE_BRANCH << pipeline.git.revision >>"),
  scripts["azure-pipelines"]("echo $(Build.SourceVersionMessage) ⚑\necho '$(Build.SourceBranchName)' ⚑medium"),
  scripts["azure-pipelines"]("echo $BUILD_SOURCEBRANCH $(Build.BuildId)"),
  jenkins(
    'sh "echo ${env.CHANGE_TITLE}" ⚑\nsh(label: "x", script: "a " +\n  env.BRANCH_NAME) ⚑medium\nbat """\n x $TAG_NAME ⚑medium\n"""',
  ),
  jenkins(
    'sh \'echo $CHANGE_TITLE\'\nsh "echo \\$CHANGE_TITLE ${BRANCH_NAME == \'a\' ? \'x\' : "y"}"\necho "$CHANGE_TITLE"\n// sh "$CHANGE_TITLE"',
  ),
]);

const inputs = { on: "{workflow_dispatch: {inputs: {a: {}, b: {type: boolean}, c: {type: choice, options: [x]}}}}" };
const parameters =
  "properties([parameters([string(name: 'A'), booleanParam(name: 'B'), choice(name: 'C', choices: ['x'])])])\n";
testRule("input-injection", [
  shell("echo ${{ inputs.a }} ⚑\necho ${{ github.event.client_payload.x }} ⚑", inputs),
  shell("echo ${{ inputs.b }} ${{ github.event.inputs.c }} ${{ inputs.a != '' }}", inputs),
  jenkins(`${parameters}sh "echo \${params.A}" ⚑`),
  jenkins(`${parameters}sh "echo \${params.B} \${params.C}"\nsh 'echo $A'`),
]);

const checkout = (version, mark, rest = "- run: npm test") =>
  `- uses: actions/checkout@${version}\n  with:\n    ref: \${{ github.event.pull_request.head.sha }} ${mark}\n${rest}`;
const sameRepository = "github.event.pull_request.head.repo.full_name == github.repository";
testRule("untrusted-checkout", [
  github(checkout(SHA, "⚑"), privileged),
  github(checkout("v4.2.2", "⚑", "- uses: ./local"), privileged),
  github(checkout("v4", "⚑", "    allow-unsafe-pr-checkout: true\n- run: make"), privileged),
  github(checkout("v4", "⚑medium"), privileged),
  github(checkout(`${SHA} # v5.1.0`, "⚑medium"), privileged),
  github(checkout(SHA, "⚑medium"), { ...privileged, job: "environment: review" }),
  github(checkout(SHA, "⚑medium"), {
    ...privileged,
    job: "if: contains(github.event.pull_request.labels.*.name, 'safe')",
  }),
  github(checkout(SHA, "⚑"), { ...privileged, job: `if: ${sameRepository} || github.run_attempt > 1` }),
  shell("gh pr checkout 1 ⚑\nmake", { on: "issue_comment" }),
  shell("git fetch origin pull/$N/head:pr\ngit checkout pr ⚑\nmake", { on: "issue_comment" }),
  github(checkout(SHA, ""), { on: "pull_request" }),
  github(checkout(SHA, "", "- run: git diff main"), privileged),
  github(checkout(SHA, ""), { ...privileged, job: `if: \${{ ${sameRepository} }}` }),
  github(checkout(SHA, ""), { ...privileged, job: "if: ${{ !github.event.pull_request.head.repo.fork }}" }),
  github(`- uses: actions/checkout@${SHA}\n- run: make`, privileged),
]);

const afterRun = { on: "{workflow_run: {workflows: [x]}}" };
testRule("env-file-injection", [
  shell('echo "T=${{ github.event.issue.title }}" >> $GITHUB_ENV ⚑', { on: "issues" }),
  shell('x="$T"\n{\n  echo "A=1"\n  echo "B=$x" ⚑\n} >> "$GITHUB_ENV"', {
    on: "issues",
    top: "env:\n  T: ${{ github.event.issue.body }}",
  }),
  github('- uses: actions/download-artifact@v4\n- run: echo "N=$(cat n.txt)" >> $GITHUB_ENV ⚑', afterRun),
  github('- uses: actions/download-artifact@v4\n- run: echo "N=1" >> $GITHUB_ENV', afterRun),
  shell('echo "V=$(cat VERSION)" >> $GITHUB_ENV', privileged),
  shell('echo "T=${{ github.head_ref }}" >> $GITHUB_ENV', { on: "pull_request" }),
]);

testRule("missing-permissions", [
  github(undefined, { id: "build ⚑" }),
  github("- run: npm publish", { id: "build ⚑high" }),
  github(undefined, { id: "deploy-prod ⚑high" }),
  github("- run: npm publish --dry-run", { id: "deploy-pre-prod ⚑" }),
  github(undefined, { top: "permissions: {}" }),
  github(undefined, { job: "permissions: read-all" }),
  github(undefined, { on: "workflow_call" }),
]);

const twoJobs = (top, own = "") =>
  rawGithub(`${workflow(undefined, { top })}  other:\n    runs-on: x\n${own}    steps: [run: make]\n`);
testRule("excessive-permissions", [
  github(undefined, { job: "permissions: write-all ⚑high" }),
  twoJobs("permissions:\n  issues: read\n  contents: write ⚑"),
  twoJobs("permissions:\n  contents: write", "    permissions: {contents: write}\n"),
]);

testRule("unpinned-action", [
  github("- uses: a/b@v1 ⚑\n- uses: a/b/c@0123456 ⚑\n- uses: actions/checkout@v4 ⚑low"),
  github("- uses: a/b@main ⚑high\n- uses: github/x@v1 ⚑low", privileged),
  rawGithub("on: push\njobs:\n  a:\n    uses: a/b/.github/workflows/c.yml@v1 ⚑\n"),
  github(
    `- uses: a/b@${SHA}\n- uses: ./a\n- uses: $/a\n- uses: docker://a:1\n- uses: slsa-framework/slsa-github-generator/x@v2.0.0`,
  ),
]);

testRule("spoofable-condition", [
  github(undefined, { ...privileged, job: "if: >-\n  success() &&\n  github.actor == 'dependabot[bot]' ⚑" }),
  github(undefined, { job: "if: contains('refs/heads/main refs/heads/next', github.ref) ⚑" }),
  github(undefined, { ...privileged, job: "if: github.actor != 'a[bot]' && !(github.actor == 'b[bot]')" }),
  github(undefined, {
    ...privileged,
    job: "if: github.event.pull_request.user.login == 'a[bot]' && github.actor == 'a[bot]'",
  }),
  github(undefined, { job: "if: github.actor == 'a[bot]' && contains(fromJSON('[\"a\"]'), github.ref)" }),
]);

testRule("always-true-condition", [
  github(undefined, { job: "if: | ⚑\n  ${{ github.ref == 'a' }}" }),
  github("- run: make\n  if: ${{ github.ref }} == 'a' ⚑"),
  github(undefined, { job: "if: >-\n  ${{ github.ref == 'a' &&\n  github.sha != '}}' }}" }),
  github(undefined, { job: "if: |\n  github.ref == 'a'" }),
]);

const aws = (value, extra = "") =>
  `- uses: aws-actions/configure-aws-credentials@v4\n  with:\n    aws-secret-access-key: ${value}\n${extra}`;
testRule("long-lived-cloud-key", [
  github(aws("${{ secrets.KEY }} ⚑")),
  github("- uses: pypa/gh-action-pypi-publish@v1\n  with:\n    password: ${{ secrets.PYPI }} ⚑"),
  github("- uses: google-github-actions/auth@v2\n  with:\n    credentials_json: ${{ secrets.GCP }} ⚑"),
  github(aws("${{ steps.login.outputs.key }}")),
  github(aws("${{ secrets.KEY }}", "  env:\n    AWS_ENDPOINT_URL: http://localhost:4566")),
  everywhere("aws configure set aws_secret_access_key $DEPLOY_KEY ⚑").slice(1),
  everywhere("export AWS_SECRET_ACCESS_KEY=test"),
  jenkins("pipeline { environment {\n AWS_SECRET_ACCESS_KEY = credentials('aws') ⚑\n}\n stage('a') { sh 'x' } }"),
  gitlab("a:\n  variables:\n    ARM_CLIENT_SECRET: $AZ ⚑\n  script: terraform apply"),
  bitbucket(
    "pipelines:\n  default:\n    - step:\n        script:\n          - pipe: a/b:1.0.0\n            variables:\n              AWS_SECRET_ACCESS_KEY: $K ⚑",
  ),
  circleci("jobs:\n  build:\n    steps:\n      - run: twine upload -p $PYPI dist/x ⚑"),
]);

const upload = "- uses: actions/upload-artifact@v4";
testRule("persisted-credentials", [
  github(`- uses: actions/checkout@v4 ⚑\n${upload}`),
  github(`- uses: actions/checkout@v4\n  with: {persist-credentials: false}\n${upload}`),
  github(`- uses: actions/checkout@v4\n- run: git push\n${upload}`),
  github("- uses: actions/checkout@v4"),
  azure("steps:\n  - checkout: self\n    persistCredentials: true ⚑\n  - task: PublishBuildArtifacts@1"),
  azure("steps:\n  - checkout: self\n  - publish: dist"),
]);

testRule("self-hosted-on-pr", [
  github(undefined, { on: "[pull_request]", runner: "[self-hosted, linux] ⚑" }),
  github(undefined, { on: "pull_request", runner: "big-runner" }),
  github(undefined, { runner: "self-hosted" }),
]);

testRule("cache-in-release", [
  github("- uses: actions/setup-go@v5 ⚑\n- uses: goreleaser/goreleaser-action@v6\n  with: {args: release --clean}"),
  github(
    "- uses: actions/setup-node@v4\n  with:\n    cache: npm ⚑\n- uses: actions/cache@v4 ⚑\n- run: npx semantic-release",
  ),
  {
    ...github("- uses: actions/setup-node@v6 ⚑\n- run: npm publish"),
    "package.json": '{"packageManager": "npm@11.0.0"}',
  },
  github(
    "- uses: actions/setup-node@v6\n- uses: actions/setup-go@v5\n  with: {cache: false}\n- uses: actions/cache@v4\n  with: {lookup-only: true}\n- run: npm publish",
  ),
  github(
    "- uses: actions/cache@v4\n- uses: docker/build-push-action@v6\n  with: {push: false}\n- run: npm run publish",
  ),
]);
