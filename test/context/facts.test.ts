import { describe, expect, test } from "vitest";
import { ciCommands, stricterInCi } from "../../scripts/context/facts/ci.ts";
import { commandsOf } from "../../scripts/context/facts/commands/index.ts";
import { describe as describeProject } from "../../scripts/context/facts/description.ts";
import { configFiles, toolSettings } from "../../scripts/context/facts/settings.ts";
import { folderBullets } from "../../scripts/context/facts/structure.ts";
import { assignReaders } from "../../scripts/context/profile/readers.ts";
import { scanProject } from "../../scripts/scan/scan.ts";
import { makeProject } from "../support/project.ts";

const scanOf = (files) => scanProject(makeProject(files), { cache: "off" });
const workflow = (...steps) => ({
  ".github/workflows/ci.yml": JSON.stringify({
    env: { TOOL: "cargo", FLAGS: null, API_TOKEN: "abc" },
    jobs: {
      check: { steps },
      site: { defaults: { run: { "working-directory": "site" } }, steps: [{ run: "npm test" }] },
    },
  }),
});
const CRATE = { "Cargo.toml": '[package]\nname = "a"' };

describe("commands", () => {
  test.each([
    ["lint", "cargo clippy", CRATE, workflow({ run: "cargo clippy -- -D warnings" })],
    ["lint", "cargo clippy", CRATE, { "clippy.toml": "" }],
    ["format", "cargo fmt", CRATE, { "rustfmt.toml": "" }],
    ["lint", "go vet ./...", { "go.mod": "module a" }, { "CONTRIBUTING.md": "Run `go vet` first." }],
    ["lint", "gradle check", { "build.gradle": "" }, { "build.gradle": "plugins { id 'checkstyle' }" }],
    ["format", "dotnet format", { "a.csproj": "<Project/>" }, workflow({ run: "dotnet format" })],
    ["format", "ruff format .", { "pyproject.toml": "[tool.ruff]" }, { "pyproject.toml": "[tool.ruff.format]" }],
  ])("%s is %s only with evidence", async (purpose, command, files, evidence) => {
    const found = async (all) => commandsOf(await scanOf(all)).find((item) => item.purpose === purpose)?.command;
    expect(await found(files)).toBeUndefined();
    expect(await found({ ...files, ...evidence })).toBe(command);
  });

  test("CI's commands are shell that does work, with the workflow's own values put in", async () => {
    const expression = (name) => `\${{ ${name} }}`;
    const scan = await scanOf({
      ...CRATE,
      ...workflow(
        { uses: "some/script@v1", with: { script: "call({\n  owner: context.owner,\n})" } },
        { shell: "python", run: "import os" },
        { run: "if [ -f a ]; then\n  echo no\n  exit 1\nfi" },
        { run: `${expression("env.TOOL")} test --all-features ${expression("env.FLAGS")}` },
        { run: `cargo build ${expression("matrix.flags")}\npublish ${expression("env.API_TOKEN")}` },
        { run: "cargo fmt --all --check" },
      ),
    });
    const expected = ["cargo test --all-features", "cargo fmt --all --check"];
    expect(ciCommands(scan.context.tree).map(({ text }) => text)).toEqual(expected);
    expect(stricterInCi(scan.context.tree, commandsOf(scan)).map(({ text }) => text)).toEqual(expected);
  });
});

test.each([
  ["tidy sorts files, e.g. logs. tidy runs on every system that we know.", "tidy sorts files, e.g. logs."],
  ["Sorts the files of a folder into considerably smaller ones", "Sorts the files of a folder into…"],
])("a description is cut at a sentence or a word: %s", async (description, expected) => {
  const scan = await scanOf({ "package.json": { name: "tidy", description } });
  expect(describeProject(scan, "", scan.project(), 40)).toBe(expected);
});

describe("a Java web application", () => {
  const styles = (count) => ".a { color: red; }\n".repeat(count);
  const CLINIC = {
    "README.md": "# Clinic\n",
    "pom.xml":
      "<project><build><plugins><plugin><artifactId>maven-checkstyle-plugin</artifactId></plugin></plugins></build></project>",
    "settings.gradle": "",
    mvnw: `#!/bin/sh\n${"echo fetching\n".repeat(200)}`,
    "docker-compose.yml": "services: {}",
    "src/main/resources/application.properties": "a=1",
    "src/main/resources/application-mysql.properties": "a=2",
    "src/test/resources/application.properties": "a=3",
    "src/main/java/a/Visits.java": 'package a;\n@RestController class Visits { @GetMapping("/visits") void all() {} }',
    "src/main/scss/site.scss": styles(20),
    "src/main/resources/static/css/site.css": styles(14_000),
  };

  test("compiled CSS counts for nothing, and styles do not lead", async () => {
    const { languages } = (await scanOf(CLINIC)).project();
    expect(languages.slice(0, 2)).toMatchObject([{ language: "java" }, { language: "css", files: 1 }]);
    const site = await scanOf({ "site.css": styles(200), "a.js": "go();" });
    expect(site.project().languages[0].language).toBe("css");
  });

  test("its settings and tools are found, and the usage reader gets what it needs", async () => {
    expect(assignReaders(await scanOf(CLINIC)).mode).toBe("direct");
    const scan = await scanOf({ ...CLINIC, "src/main/resources/own.css": styles(14_000) });
    const settings = ["src/main/resources/application.properties", "src/main/resources/application-mysql.properties"];
    expect(configFiles(scan)).toEqual(settings);
    expect(toolSettings(scan.context.tree)).toEqual(["Checkstyle in `pom.xml`"]);
    const usage = assignReaders(scan).assignments.find(({ reader }) => reader === "usage");
    expect(usage.files.slice(0, 4).map(({ path }) => path)).toEqual([
      "README.md",
      "src/main/java/a/Visits.java",
      ...settings,
    ]);
  });
});

test("a folder that tests use is listed by the names that they use", async () => {
  const scan = await scanOf({
    ...Object.fromEntries([..."abcdefgh"].map((name) => [`src/${name}.ts`, `export const ${name} = 1;`])),
    "src/mocks/server.ts": "export function fakeServer() {}\nexport function unused() {}",
    "test/a.test.ts": 'import { fakeServer } from "../src/mocks/server";\nfakeServer();',
    "package.json": { name: "a", main: "src/a.ts" },
  });
  expect(folderBullets(scan, "", 1000)).toContain("`src/mocks/`: test support; defines `fakeServer`\n");
});
