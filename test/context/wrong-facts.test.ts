import { describe, expect, test } from "vitest";
import { commandsOf } from "../../scripts/context/facts/commands/index.ts";
import { describe as describeProject } from "../../scripts/context/facts/description.ts";
import { abstractionsOf } from "../../scripts/context/facts/inventory.ts";
import { retiredFolders } from "../../scripts/context/facts/landmines.ts";
import { folderBullets } from "../../scripts/context/facts/structure.ts";
import { scanProject } from "../../scripts/scan/scan.ts";
import { makeProject } from "../support/project.ts";

const scanOf = (files) => scanProject(makeProject(files), { cache: "off" });
const descriptionOf = (scan) => describeProject(scan, "", scan.project(), 200);
const installs = (scan) => commandsOf(scan).flatMap(({ purpose, command }) => (purpose === "install" ? command : []));

describe("what serves the tools does not speak for the project", () => {
  test("a package.json and a requirements.txt beside a C# solution", async () => {
    const scan = await scanOf({
      "README.md": "# Tides\n\nTides predicts the height of the sea.",
      "Tides.sln": "",
      "src/Tides.csproj": "<Project/>",
      "src/Tide.cs": "class Tide {}",
      "package.json": { private: true, description: "Pins the spelling checker" },
      "requirements.txt": "mkdocs",
    });
    expect(descriptionOf(scan)).toBe("Tides predicts the height of the sea.");
    expect(scan.project().package_manager).toBe("dotnet");
    expect(installs(scan)).toEqual(["dotnet restore", "npm install"]);
  });

  test("a Gradle task's description, a plugin's version, and a README that opens with its set-up", async () => {
    const scan = await scanOf({
      "build.gradle":
        "node {\n version = '18'\n}\ntask a {\n description = 'Adds up'\n}\nallprojects {\n version = '2.0'\n}",
      "README.md": "![logo](a.png)\n\n## Getting started\n\nAdd the library to your build.",
    });
    expect([scan.project().version, descriptionOf(scan)]).toEqual(["2.0", null]);
  });

  test("a project that the tests work on, and a tiny one beside the product", async () => {
    const scan = await scanOf({
      "go.mod": "module a",
      ...Object.fromEntries(Array.from({ length: 110 }, (_, at) => [`a${at}.go`, "package a"])),
      "badge/package.json": { name: "badge" },
      "badge/index.js": "draw();",
      "test/resources/shop/package.json": { dependencies: { vue: "3" } },
    });
    expect(scan.project().frameworks).toEqual([]);
    expect(installs(scan)).toEqual(["go mod download"]);
  });
});

test.each([
  ["THE SOFTWARE IS PROVIDED AS IS.", "MIT"],
  ["2. Nobody may offer it as a service. THE SOFTWARE IS PROVIDED AS IS.", null],
])("a licence that opens as MIT does, and goes on with %j", async (rest, license) => {
  const LICENSE = `Permission is hereby granted, free of charge, in substantial portions of the Software.\n\n${rest}`;
  expect((await scanOf({ LICENSE })).project().license).toBe(license);
});

test("Ruby's constants are no methods, and its mocha is no test framework", async () => {
  const scan = await scanOf({ Gemfile: 'gem "mocha"', "lib/cart.rb": "class Cart\n  MOST = 3\n  def add; end\nend" });
  expect(abstractionsOf(scan, 5).map(({ members }) => members)).toEqual([["add"]]);
  expect(scan.project().tests.frameworks).toEqual([]);
});

test("a partial class is one abstraction, and a statement left by a syntax error is no program", async () => {
  const scan = await scanOf({
    "src/Cart.cs": "namespace A;\npublic partial class Cart { public void Add() {} }",
    "src/Cart.Pay.cs": "namespace A;\npublic partial class Cart { public void Pay() {} }\nTotal();",
  });
  expect(abstractionsOf(scan, 5).map(({ members }) => members.sort())).toEqual([["Add", "Pay"]]);
  expect(scan.project().entry_points).toEqual([]);
});

test("an archive feature is not retired, and a README does not make code documentation", async () => {
  const scan = await scanOf({
    "src/README.md": "# Source",
    "src/main/a.ts": 'import "../archive/zip"; import "../legacy/b";',
    "src/archive/zip.ts": "",
    ...Object.fromEntries([..."bcdefgh"].map((name) => [`src/legacy/${name}.ts`, ""])),
  });
  expect([...retiredFolders(scan).keys()]).toEqual(["src/legacy"]);
  expect(folderBullets(scan, "", 1000)).not.toContain("documentation");
});
