import { join } from "node:path";
import { expect, test } from "vitest";
import { scanProject } from "../../scripts/scan/scan.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";
import { agreement } from "./oracles/agreement.ts";
import { typescriptOracle } from "./oracles/typescript.ts";

/** What each import of `path` resolves to, and then its references. */
async function linksOf(path, files) {
  const scan = await scanProject(makeProject(files), { cache: "off" });
  const { imports, references } = scan.files.find((file) => file.path === path);
  return [...imports.map(({ targets }) => targets.join(" ")), ...references.map((other) => `ref ${other}`)];
}

const importing = (...specifiers) => specifiers.map((specifier) => `import "${specifier}";`).join("\n");

test("relative scripts: the TypeScript twin, added extensions, an index, a query", async () => {
  const files = {
    "src/a.ts": "",
    "src/a.js": "",
    "src/b.tsx": "",
    "src/c/index.js": "",
    "src/d.svg": "",
    "index.ts": "",
  };
  const main = importing("./a.js", "./b", "./c", "./d.svg?raw", "..", "./none", "react", "node:fs");
  expect(await linksOf("src/main.ts", { ...files, "src/main.ts": main })).toEqual([
    "src/a.ts",
    "src/b.tsx",
    "src/c/index.js",
    "src/d.svg",
    "index.ts",
    "",
    "",
    "",
  ]);
});

test("tsconfig paths through extends, #imports and workspace packages", async () => {
  const links = await linksOf("apps/web/main.ts", {
    "package.json": { workspaces: ["apps/*", "libs/*"] },
    "tsconfig.base.json":
      '{ // shared\n "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["apps/web/src/*"], } } }',
    "apps/web/tsconfig.json": { extends: ["@tsconfig/not-installed", "../../tsconfig.base"] },
    "apps/web/package.json": { name: "web", imports: { "#db/*": "./src/db/*.js" } },
    "apps/web/src/page.ts": "",
    "apps/web/src/db/user.ts": "",
    "libs/ui/package.json": {
      name: "@shop/ui",
      exports: { ".": { import: "./dist/index.js" }, "./parts/*": "./dist/parts/*.js" },
    },
    "libs/ui/src/index.ts": "",
    "libs/ui/src/parts/button.tsx": "",
    "libs/old/package.json": { name: "old", main: "lib/old.js" },
    "libs/old/lib/old.js": "",
    "apps/web/main.ts": importing("@/page", "#db/user", "@shop/ui", "@shop/ui/parts/button", "@shop/ui/hidden", "old"),
  });
  expect(links).toEqual([
    "apps/web/src/page.ts",
    "apps/web/src/db/user.ts",
    "libs/ui/src/index.ts",
    "libs/ui/src/parts/button.tsx",
    "",
    "libs/old/lib/old.js",
  ]);
});

test("Python: submodules, dots, and no sibling by bare name inside a package", async () => {
  const files = Object.fromEntries(
    ["__init__", "json", "db/__init__", "db/models"].map((name) => [`src/shop/${name}.py`, ""]),
  );
  const main =
    "import json\nimport shop.db.models\nfrom shop.db import models, connect\nfrom . import json\nfrom ... import x";
  expect(await linksOf("src/shop/main.py", { ...files, "src/shop/main.py": main })).toEqual([
    "",
    "src/shop/db/models.py",
    "src/shop/db/__init__.py src/shop/db/models.py",
    "src/shop/json.py",
    "",
  ]);
  expect(await linksOf("tools/run.py", { "tools/run.py": "import util", "tools/util.py": "" })).toEqual([
    "tools/util.py",
  ]);
});

test("Go: the longest module, a local replace, and names within the package", async () => {
  const links = await linksOf("main.go", {
    "go.mod": "module example.com/app\nreplace (\n example.com/lib v1.0.0 => ./third/lib // local\n)",
    "store/a.go": "package store",
    "store/a_test.go": "package store",
    "third/lib/lib.go": "package lib",
    "flags.go": "package main\nfunc parseFlags() {}",
    "main.go":
      'package main\nimport ("fmt"; "example.com/app/store"; "example.com/lib"; "example.com/application")\nfunc main() { parseFlags() }',
  });
  expect(links).toEqual(["", "store/a.go", "third/lib/lib.go", "", "ref flags.go"]);
});

test("Rust: mod files, use paths and workspace crates", async () => {
  const links = await linksOf("app/src/net.rs", {
    "app/Cargo.toml": '[package]\nname = "app"',
    "app/src/main.rs": "mod net;\nmod util;",
    "app/src/util/mod.rs": "pub mod text;",
    "app/src/util/text.rs": "",
    "app/src/net/http.rs": "",
    "app/src/odd.rs": "",
    "core/Cargo.toml": '[package]\nname = "shop-core"',
    "core/src/lib.rs": "pub mod money;",
    "core/src/money.rs": "",
    "app/src/net.rs":
      'mod http;\n#[path = "odd.rs"] mod other;\nuse crate::util::{self, text::trim};\nuse super::run;\nuse shop_core::money::Cents;\nuse std::io;\nmod tests { use super::*; }',
  });
  expect(links).toEqual([
    "app/src/net/http.rs",
    "app/src/odd.rs",
    "app/src/util/mod.rs app/src/util/text.rs",
    "app/src/main.rs",
    "core/src/money.rs",
    "",
    "",
  ]);
});

test("Java: nested, static and wildcard imports, and the own package", async () => {
  const links = await linksOf("Main.java", {
    "a/Used.java": "package a; public class Used {}",
    "a/Unused.java": "package a; public class Unused {}",
    "b/Outer.java": "package b; public class Outer { public static class Inner {} }",
    "Sibling.java": "package app; class Sibling {}",
    "Main.java":
      "package app; import a.*; import b.Outer.Inner; import static b.Outer.run; class Main { Used u; Sibling s; /* Unused */ }",
  });
  expect(links).toEqual(["a/Used.java", "b/Outer.java", "b/Outer.java", "ref Sibling.java"]);
});

test("C#: a using leads to the types that the file mentions", async () => {
  const links = await linksOf("Main.cs", {
    "Used.cs": "namespace Shop.Data { class Used {} }",
    "Unused.cs": "namespace Shop.Data; class Unused {}",
    "Root.cs": "namespace Shop; class Root {}",
    "Main.cs": "using System; using Shop.Data; namespace Shop.Web; class Main { Used u; Root r; }",
  });
  expect(links).toEqual(["", "Used.cs", "ref Root.cs"]);
});

test("Ruby: require against lib/, and Rails's constants", async () => {
  const links = await linksOf("app/jobs/bill.rb", {
    "lib/shop/tax.rb": "",
    "app/jobs/base.rb": "",
    "app/models/line_item.rb": "class LineItem; end",
    "app/jobs/bill.rb": 'require "shop/tax"\nrequire_relative "base"\nrequire "json"\nLineItem.first',
  });
  expect(links).toEqual(["lib/shop/tax.rb", "app/jobs/base.rb", "", "ref app/models/line_item.rb"]);
});

test("PHP: declared namespaces, PSR-4 and includes", async () => {
  const links = await linksOf("src/Main.php", {
    "composer.json": { autoload: { "psr-4": { "Shop\\": "src/" } } },
    "odd/place.php": "<?php namespace Shop\\Data; class Item {}",
    "src/Mapped.php": "<?php",
    "src/boot.php": "<?php",
    "src/Main.php":
      "<?php namespace Shop; use Shop\\Data\\Item; use Shop\\Mapped; use Psr\\Log; require __DIR__ . '/boot.php';",
  });
  expect(links).toEqual(["odd/place.php", "src/Mapped.php", "", "src/boot.php"]);
});

test("ranking follows re-exports, and tests give no votes", async () => {
  const user = 'import { Store, helper } from "./index"; new Store(); new Store(); helper();';
  const root = makeProject({
    "index.ts": 'export * from "./store"; export { help as helper } from "./help";',
    "store.ts": "export class Store {}",
    "help.ts": "export function help() {}",
    "a.ts": user,
    "b.ts": user,
    "c.test.ts": user,
  });
  const { files, symbols } = (await scanProject(root, { cache: "off" })).ranking();
  expect(symbols.map(({ name, file, fan_in }) => [name, file, fan_in])).toEqual([
    ["Store", "store.ts", 2],
    ["help", "help.ts", 2],
  ]);
  expect(files.slice(0, 2).map(({ path }) => path)).toEqual(["help.ts", "store.ts"]);
});

test("on a real package, symbols and edges are the TypeScript compiler's", async () => {
  const { symbols, edges } = await agreement(
    join(PLUGIN_ROOT, "test/node_modules/rxjs/src"),
    typescriptOracle,
    /\.[jt]s$/,
  );
  expect(symbols).toMatchObject({ extra: [], missed: [] });
  expect(edges).toMatchObject({ extra: [], missed: [] });
  expect(Math.min(symbols.count, edges.count)).toBeGreaterThan(500);
});

test("PHP: a namespace's name is no use of a class of that name", async () => {
  const root = makeProject({
    "src/Handler.php": "<?php namespace Log\\Handler; class Handler {}",
    "src/Plain.php": "<?php namespace Log\\Handler; class Plain {}",
    "src/Child.php": "<?php namespace Log\\Handler; class Child extends Handler {}",
  });
  expect((await scanProject(root, { cache: "off" })).ranking().symbols).toMatchObject([{ name: "Handler", fan_in: 1 }]);
});
