import { describe, expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { scanProject } from "../../scripts/scan/scan.ts";
import { bearings } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";

const scan = (files) => scanProject(makeProject(files), { cache: "off" });

describe("manifests", () => {
  test.each([
    [
      "npm",
      {
        "package.json": {
          name: "shop",
          packageManager: "pnpm@9.0.0",
          dependencies: { next: "15" },
          devDependencies: { vitest: "4" },
        },
        "yarn.lock": "",
      },
      "pnpm",
      ["next"],
      ["vitest"],
    ],
    [
      "PEP 621",
      {
        "pyproject.toml":
          '[project]\nname = "shop"\ndependencies = ["SQLAlchemy[asyncio]>=2; os_name==\'nt\'"]\n[dependency-groups]\nlint = ["Ruff", {include-group = "x"}]',
        "uv.lock": "",
      },
      "uv",
      ["sqlalchemy"],
      ["ruff"],
    ],
    [
      "Poetry",
      {
        "pyproject.toml":
          '[tool.poetry]\nname = "shop"\n[tool.poetry.dependencies]\npython = "^3.11"\nFlask_Login = "1"\n[tool.poetry.group.test.dependencies]\npytest = "8"',
      },
      "poetry",
      ["flask-login"],
      ["pytest"],
    ],
    [
      "setup.py",
      {
        "setup.py": 'from setuptools import setup\nsetup(name="shop",\n install_requires=["a[b]>=1"])',
        "requirements-dev.txt": "-r x.txt\n# c\nmypy==1.0 # pinned\nhttps://example.com/a.zip",
      },
      "pip",
      ["a"],
      ["mypy"],
    ],
    [
      "Cargo",
      {
        "Cargo.toml":
          '[package]\nname = "shop"\n[dependencies]\naxum = { version = "0.8" }\n[target."cfg(unix)".dev-dependencies]\nnix = "1"',
      },
      "cargo",
      ["axum"],
      ["nix"],
    ],
    [
      "Go",
      { "go.mod": "module shop\nrequire (\n example.com/a/v2 v2.0.0\n example.com/b v1.0.0 // indirect\n)" },
      "go",
      ["example.com/a/v2"],
      [],
    ],
    [
      "Maven",
      {
        "pom.xml":
          "<project><parent><artifactId>base</artifactId></parent><artifactId>shop</artifactId><dependencies><dependency><groupId>g</groupId><artifactId>a</artifactId><scope>test</scope></dependency></dependencies></project>",
      },
      "maven",
      [],
      ["g:a"],
    ],
    [
      "Gradle",
      {
        "settings.gradle": "rootProject.name = 'shop'",
        "build.gradle":
          "dependencies {\n implementation 'g:a:1'\n // implementation 'g:no:1'\n testImplementation(\"g:t\")\n}",
      },
      "gradle",
      ["g:a"],
      ["g:t"],
    ],
    [
      ".NET",
      { "shop.csproj": '<Project><ItemGroup><PackageReference Include="Dapper" Version="2" /></ItemGroup></Project>' },
      "dotnet",
      ["Dapper"],
      [],
    ],
    [
      "Bundler",
      {
        "shop.gemspec": 'Gem::Specification.new do |s|\n s.name = "shop"\nend',
        Gemfile: 'group :test do\n gem "rspec"\nend\ngem "rails", "~> 8.0"',
      },
      "bundler",
      ["rails"],
      ["rspec"],
    ],
    [
      "Composer",
      { "composer.json": { name: "shop", require: { php: "^8", "a/b": "1" }, "require-dev": { "c/d": "1" } } },
      "composer",
      ["a/b"],
      ["c/d"],
    ],
  ])("%s", async (_, files, manager, runtime, dev) => {
    expect((await scan(files)).project()).toMatchObject({
      name: "shop",
      package_manager: manager,
      dependencies: { runtime, dev },
    });
  });

  test("a broken one is a warning, and a fixture's does not count", async () => {
    const result = await scan({
      "package.json": '{\n"name": }',
      "test/fixtures/a/package.json": { dependencies: { react: "19" } },
    });
    expect(result.project().frameworks).toEqual([]);
    expect(result.context.tree.warnings).toMatchObject([{ file: "package.json", line: 2 }]);
  });

  test("concerns need whole names, and a folder alone is weak", async () => {
    const concerns = async (files) =>
      (await scan(files)).sections().map(({ name, weak }) => name + (weak ? " (weak)" : ""));
    const uses = (...names) => ({
      "package.json": { dependencies: Object.fromEntries(names.map((name) => [name, "1"])) },
    });
    expect(
      await concerns({ ...uses("openai", "pgp", "bullet"), ".github/workflows/a.yml": "", "a.ts": "// Promise.all" }),
    ).toEqual([]);
    expect(
      await concerns({ ...uses("openai", "chromadb", "pg"), "jobs/a.ts": "Promise.all([])", Dockerfile: "" }),
    ).toEqual(["Storage", "Embedding", "Infrastructure", "Scalability (weak)", "Concurrency"]);
  });
});

describe("monorepos", () => {
  const inBoth = (name, content = "") => ({ [`libs/a/${name}`]: content, [`libs/b/${name}`]: content });
  const node = inBoth("package.json", {});
  const project = (path) => `Project("{1}") = "x", "${path}", "{2}"\n`;

  test.each([
    [
      "npm-workspaces",
      {
        ...node,
        "libs/c/package.json": {},
        "libs/notes/a.md": "",
        "package.json": { workspaces: { packages: ["libs/*", "!libs/c"] } },
      },
    ],
    ["pnpm-workspaces", { ...node, "pnpm-workspace.yaml": "packages:\n  - './libs/**/'" }],
    ["lerna", { ...node, "lerna.json": { packages: ["libs/*"] } }],
    ["nx", { ...inBoth("project.json", {}), "nx.json": {} }],
    ["turborepo", { ...node, "turbo.json": {}, "package.json": { workspaces: ["libs/*"] } }],
    [
      "rush",
      {
        ...node,
        "rush.json": '{ /* all */ "projects": [{ "projectFolder": "libs/a" }, { "projectFolder": "libs/b" }] }',
      },
    ],
    ["moonrepo", { ...node, ".moon/workspace.yml": "projects:\n  a: libs/a\n  b: libs/b" }],
    [
      "cargo-workspaces",
      {
        ...inBoth("Cargo.toml"),
        "libs/c/Cargo.toml": "",
        "Cargo.toml": '[workspace]\nmembers = ["libs/*"]\nexclude = ["libs/c"]',
      },
    ],
    ["go-workspaces", { ...inBoth("go.mod"), "go.work": "go 1.24\nuse ./libs/a\nuse (\n ./libs/b\n // ./libs/c\n)" }],
    [
      "python-workspaces",
      { ...inBoth("pyproject.toml"), "pyproject.toml": '[tool.uv.workspace]\nmembers = ["libs/*"]' },
    ],
    [
      "gradle-multiproject",
      {
        ...inBoth("build.gradle.kts"),
        "c/build.gradle": "",
        "settings.gradle.kts": 'include(\n ":libs:a",\n)\n// include("c")\nincludeBuild("libs/b")',
      },
    ],
    [
      "maven-multimodule",
      {
        "pom.xml": "<project><modules><module>libs/a</module></modules></project>",
        "libs/a/pom.xml": "<project><modules><module>../b</module></modules></project>",
        "libs/b/pom.xml": "<project/>",
      },
    ],
    ["bazel", { ...inBoth("BUILD.bazel"), "libs/a/inner/BUILD": "", "MODULE.bazel": "" }],
    ["buck2", { ...inBoth("BUCK"), ".buckconfig": "" }],
    ["pants", { ...inBoth("BUILD"), "pants.toml": "" }],
    [
      "dotnet-solution",
      {
        ...inBoth("P.csproj", "<Project/>"),
        "t/P.Tests.csproj": "<Project/>",
        "All.sln": ["libs\\a\\P.csproj", "libs\\b\\P.csproj", "t\\P.Tests.csproj"].map(project).join(""),
      },
    ],
  ])("%s", async (type, files) => {
    const { is_monorepo, markers, packages } = (await scan(files)).monorepo();
    expect(is_monorepo).toBe(true);
    expect(markers.map((marker) => marker.type)).toContain(type);
    expect(packages.map(({ path }) => path)).toEqual(["libs/a", "libs/b"]);
  });

  test.each([
    ["settings only", { ...node, "pnpm-workspace.yaml": "onlyBuiltDependencies: [esbuild]" }],
    ["an empty Cargo workspace", { ...inBoth("Cargo.toml"), "Cargo.toml": '[package]\nname = "a"\n[workspace]' }],
    ["Hatch environments", { ...inBoth("pyproject.toml"), "pyproject.toml": "[tool.hatch.envs.default]" }],
    ["one package", { "libs/a/package.json": {}, "package.json": { workspaces: ["libs/*"] } }],
  ])("not one: %s", async (_, files) => {
    expect((await scan(files)).monorepo().is_monorepo).toBe(false);
  });

  test("the command names the packages", () => {
    const root = makeProject({
      ...node,
      "libs/a/package.json": { name: "@shop/a" },
      "package.json": { workspaces: ["libs/*"] },
    });
    const { json } = bearings(["detect_monorepo", root, "--format", "json"]);
    expect(schemaFaults("detect_monorepo", json)).toEqual([]);
    expect(json.packages).toEqual([
      { name: "@shop/a", path: "libs/a" },
      { name: "b", path: "libs/b" },
    ]);
  });
});

test("the licence file outweighs npm's default, and nothing else", async () => {
  const licenceOf = async (license, LICENSE) =>
    (await scan({ "package.json": { license }, LICENSE })).project().license;
  const affero = "GNU AFFERO GENERAL PUBLIC LICENSE";
  expect([await licenceOf("ISC", affero), await licenceOf("ISC", ""), await licenceOf("MIT", affero)]).toEqual([
    "AGPL-3.0",
    "ISC",
    "MIT",
  ]);
});
