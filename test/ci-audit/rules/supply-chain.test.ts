import {
  azure,
  bitbucket,
  circleci,
  everywhere,
  github,
  gitlab,
  jenkins,
  SHA,
  scripts,
  shell,
  testRule,
} from "../support.ts";

const pipes = (...names) =>
  bitbucket(
    `pipelines:\n  default:\n    - step:\n        script:\n${names.map((name) => `          - pipe: ${name}\n`).join("")}`,
  );
const repository = (head, ref) =>
  azure(
    `resources:\n  repositories:\n    - repository: t ${head}\n      name: a/t\n      ${ref}\nextends: {template: x.yml@t}`,
  );
testRule("unpinned-include", [
  gitlab(
    "include:\n  - project: a/b ⚑\n  - project: a/c ⚑\n    ref: main\n  - https://a.example/x.yml ⚑\n  - component: a.example/b/c@~latest ⚑",
  ),
  gitlab(
    `include:\n  - {project: a/b, ref: v1.2.3}\n  - {project: a/c, ref: ${SHA}}\n  - template: X.yml\n  - component: a/b@$CI_COMMIT_SHA\na:\n  trigger: {project: a/d}`,
  ),
  circleci("orbs:\n  a: x/a@volatile ⚑\n  b: x/b@dev:one ⚑\n  c: x/c@5 ⚑low"),
  circleci("orbs:\n  a: x/a@1.2.3\n  b: {commands: {}}"),
  repository("⚑", "type: git"),
  repository("", "ref: refs/heads/1.2 ⚑"),
  repository("", "ref: refs/tags/stable"),
  jenkins("@Library(['a', ⚑\n 'b@main']) _ ⚑\nlibrary identifier: 'c@next', retriever: x() ⚑"),
  jenkins("@Library('a@1.2.3') _"),
  pipes("a/b ⚑", "a/c:latest ⚑"),
  pipes("a/b:1.2.3"),
]);

const URL = "https://get.example/i.sh";
testRule("pipe-to-shell", [
  everywhere(`set -e\ncurl -fsSL \\ ⚑\n  ${URL} | sudo -E bash -s -- -y`),
  everywhere(`curl ${URL} | jq .\n# curl ${URL} | sh\necho "curl ${URL} | sh"\ncat <<EOF\ncurl ${URL} | sh\nEOF`),
  shell(
    [`bash <(curl ${URL})`, `sh -c "$(wget -O- ${URL})"`, `curl ${URL} | python3 -`, `curl ${URL} | tee x | sh`]
      .map((line) => `${line} ⚑`)
      .join("\n"),
  ),
  shell(`timeout 5m curl ${URL} | sh ⚑\nretry 3 curl ${URL} | sh ⚑`),
  circleci(
    `jobs:\n  a:\n    steps:\n      - run: |\n          cat \\<<EOF\n          curl ${URL} | sh\n          EOF\n          curl ${URL} | sh ⚑`,
  ),
  shell(`curl ${URL} | sh ⚑high\ndocker push a`),
  github(
    `- shell: pwsh\n  run: |\n    iwr ${URL} | iex ⚑\n    iex ((New-Object Net.WebClient).DownloadString('${URL}')) ⚑`,
  ),
  shell(
    ["python -m json.tool", "python3 -c x", "node -e x", "tar xz", "sha256sum", "bash local.sh"]
      .map((to) => `curl ${URL} | ${to}`)
      .join("\n"),
  ),
  shell(
    `curl https://raw.example/${SHA}/i.sh | sh\nU=http://127.0.0.1:8000\ncurl $U/i.sh | sh\ndiff <(curl ${URL}) a\nbash a.sh "$(curl ${URL})"`,
  ),
]);

testRule("tls-verification-off", [
  everywhere(`curl -sSLk ${URL} ⚑\nwget --no-check-certificate ${URL} ⚑\ngit config --global http.sslVerify false ⚑`),
  everywhere(`curl -k https://localhost:8443\ncurl -okey ${URL}\nsort -k 2`),
  gitlab("variables:\n  GIT_SSL_NO_VERIFY: 'true' ⚑"),
]);

testRule("missing-provenance", [
  shell("npm publish --access public ⚑"),
  scripts["gitlab-ci"]("npm publish ⚑"),
  shell("npm publish --provenance"),
  shell("npm publish", { top: "permissions: {id-token: write}" }),
  shell("npm publish --registry https://npm.example"),
  { ...shell("npm publish"), "package.json": '{"publishConfig": {"provenance": true}}' },
  gitlab("a:\n  variables: {NPM_CONFIG_PROVENANCE: true}\n  script: npm publish"),
]);

const markJob = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      text.replace(/^(\s*(?:build:|stage\(.*|- step:)|steps:)$/m, "$1 ⚑"),
    ]),
  );
testRule("unsigned-release", [
  everywhere("docker push a").map(markJob),
  everywhere("docker push a\ncosign sign a"),
  everywhere("make"),
]);

testRule("secret-echo", [
  jenkins("def a = sh(script: 'echo $API_TOKEN', returnStdout: true)"),
  everywhere('echo "token: $API_TOKEN" ⚑\necho $DB_PASSWORD | base64 ⚑critical\nprintf %s "${API_KEY}" >&2 ⚑'),
  everywhere(
    'echo "$API_TOKEN" | docker login --password-stdin\necho $API_TOKEN > f\nx=$(echo $API_TOKEN | base64)\necho $TOKEN_URL',
  ),
  shell(
    "echo $A_TOKEN | base64 | tr -d '\\n' ⚑critical\necho $A_TOKEN | sed 's/./& /g' ⚑\necho $A_TOKEN | sed 's/./*/g'\necho $A_TOKEN | tr -d '\\r' | ssh-add -",
  ),
  shell("echo $IMAGE\necho $LOGIN ⚑", {
    top: "env:\n  IMAGE: ${{ secrets.REGISTRY }}/app\n  LOGIN: ${{ secrets.DB_USER }}:${{ secrets.DB_PASS }}",
  }),
  shell("echo ${{ secrets.X }} ⚑\necho '${{ secrets.X }}' ⚑\necho $KEY ⚑", { top: "env:\n  KEY: ${{ secrets.KEY }}" }),
  shell(
    `echo \${#A_TOKEN} \${A_TOKEN:+set} '$A_TOKEN' \${{ secrets.X != '' }} $HAS_TOKEN\necho "::add-mask::$A_TOKEN"\n{\n  echo $A_TOKEN\n} > f\nssh-add <(echo "$PRIVATE_KEY")\necho $A_TOKEN | base64 -d > f`,
  ),
  azure(
    'steps:\n  - pwsh: Write-Host $env:API_TOKEN ⚑\n  - script: echo $(System.AccessToken) ⚑\n  - bash: echo "##vso[task.setvariable variable=a]$(API_TOKEN)"',
  ),
  jenkins(
    "environment { C = credentials('c') }\nsh 'echo $C_PSW' ⚑\nsh 'echo $C_USR'\nwithCredentials([file(variable: 'F')]) { sh 'echo $F' }",
  ),
]);

const bound = (step) =>
  jenkins(`withCredentials([usernamePassword(usernameVariable: 'U', passwordVariable: 'P')]) {\n${step}\n}\nsh "x $P"`);
testRule("secret-in-script", [
  shell("deploy --token ${{ secrets.X }} ⚑"),
  shell("echo ${{ secrets.X }}\ndeploy $X ${{ secrets.X && 'yes' }}"),
  bound('sh "login ${P}" ⚑high'),
  bound('sh \'login $P\'\nsh "login $U \\$P"\nsh "echo $P"'),
]);

const KEY = "k3Jd9sLq0Zx7Vb2Nm5Tr";
testRule("hardcoded-secret", [
  gitlab("variables:\n  DB_PASSWORD: Tr0ub4dor$and3horses ⚑"),
  everywhere(`export API_TOKEN=${KEY} ⚑`),
  everywhere(`API_TOKEN=$OTHER_TOKEN_2024_A make\nBUILD_ID=${KEY} make`),
  github(`- uses: a/b@v1\n  with:\n    password: ${KEY} ⚑`, { top: `env:\n  DB_PASSWORD: "${KEY}" ⚑` }),
  github(undefined, {
    top: "env:\n  A_TOKEN: your-token-here-12345\n  PRIVATE_KEY: /etc/keys/deploy-2024.pem\n  B_TOKEN: short1\n  PULL_SECRET: registry-login-2024",
    job: `services:\n  db:\n    image: a:1\n    env: {POSTGRES_PASSWORD: ${KEY}}`,
  }),
  azure(`variables:\n  - name: apiKey\n    value: ${KEY} ⚑`),
  circleci(
    `jobs:\n  build:\n    docker:\n      - {image: 'a:1', auth: {password: ${KEY}}} ⚑\n      - {image: 'b:1', environment: {DB_PASSWORD: ${KEY}}}`,
  ),
  jenkins(`environment {\n API_TOKEN = '${KEY}' ⚑\n B_TOKEN = credentials('${KEY}')\n}`),
]);

const calling = (callee, secrets) => ({
  ".github/workflows/ci.yml": `on: push\njobs:\n  a:\n    uses: ${callee}\n    secrets: ${secrets}\n`,
});
testRule("all-secrets-exposed", [
  github(undefined, { job: "env:\n  ALL: ${{ toJson(secrets) }} ⚑" }),
  calling("a/b/.github/workflows/c.yml@v1", "inherit ⚑"),
  calling("./.github/workflows/c.yml", "inherit"),
  github(undefined, { job: "env:\n  ONE: ${{ toJSON(secrets.A) }}" }),
]);

testRule("debug-trace", [
  gitlab("variables:\n  CI_DEBUG_TRACE: 'true' ⚑\na:\n  script: x\n  variables: {CI_DEBUG_SERVICES: true} ⚑low"),
  gitlab("variables: {CI_DEBUG_TRACE: 'false'}"),
]);
