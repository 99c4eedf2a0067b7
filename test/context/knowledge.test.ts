import { existsSync, lstatSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { bearings } from "../support/cli.ts";
import { linkTo, makeProject, readFile, writeFiles } from "../support/project.ts";
import { apply, inHome, rejections, run } from "./commands.ts";
import { SHOP } from "./projects.ts";

const LOCAL = ".agent/local/PROJECT-KNOWLEDGE.md";
const STORED = ".claude/knowledge/shop.md";
let home = "";
beforeEach(() => {
  home = inHome();
});

test("it is stored once, linked from the project, and listed", async () => {
  const root = makeProject(SHOP);
  const { explorers } = await run("knowledge", root);
  expect(readlinkSync(join(root, LOCAL))).toBe(join(home, STORED));
  expect(readFile(home, STORED)).toMatch(
    /^# Project Knowledge: shop\n[\s\S]*### Entry Points\n\n- `src\/main.ts`[\s\S]*- `express` at `\^5.0.0`/,
  );
  expect(explorers).toHaveLength(4);
  expect(JSON.parse(readFile(root, explorers[0].packet)).files[0]).toBe("src/main.ts");
  expect(bearings(["knowledge", "--list", "--format", "json"]).json.profiles).toMatchObject([
    { name: "shop", depth: "standard", source: root },
  ]);
});

test("depth and focus choose the explorers and the sections, and the depth is kept", async () => {
  const root = makeProject(SHOP);
  expect((await run("knowledge", root, { depth: "quick", focus: ["domain"] })).explorers).toMatchObject([
    { dimensions: ["domain"] },
  ]);
  expect(readFile(root, LOCAL).match(/^## .*/gm)).toEqual(["## Domain Concepts", "## Configuration"]);
  expect(await run("knowledge", root)).toMatchObject({ depth: "quick", explorers: [{}, {}] });
  expect(bearings(["knowledge", root, "--focus", "colour"]).stderr).toContain("Choose from structure");
});

test("a name that another project has, or a file of someone else's, is refused", async () => {
  await run("knowledge", makeProject(SHOP));
  const other = makeProject(SHOP);
  await expect(run("knowledge", other)).rejects.toThrow("Pass --name");
  writeFiles(home, { "mine.md": "Mine" });
  await expect(run("knowledge", other, { output: join(home, "mine.md") })).rejects.toThrow("did not write it");
  await run("knowledge", other, { name: "../Shop 2" });
  expect((await run("knowledge", other)).stored_at).toBe(join(home, ".claude/knowledge/Shop-2.md"));
});

test("a link that came with the repository is never written through", async () => {
  writeFiles(home, { "empty.md": "" });
  await run("knowledge", makeProject({ ...SHOP, [LOCAL]: linkTo(join(home, "empty.md")) }));
  expect([readFile(home, "empty.md"), existsSync(join(home, STORED))]).toEqual(["", true]);
});

test("where links fail it makes a copy, and notes in the copy reach the store", async () => {
  const root = makeProject(SHOP);
  const options = { makeLink: () => expect.unreachable() };
  expect((await run("knowledge", root, options)).findings.map(({ rule }) => rule)).toContain("copied");
  expect(lstatSync(join(root, LOCAL)).isFile()).toBe(true);
  writeFiles(root, { [LOCAL]: `${readFile(root, LOCAL)}\nMy note\n` });
  await run("knowledge", root, options);
  expect(readFile(home, STORED)).toContain("My note");
  writeFiles(root, { [LOCAL]: `${readFile(root, LOCAL)}One\n` });
  writeFiles(home, { [STORED]: `${readFile(home, STORED)}Two\n` });
  await expect(run("knowledge", root, options)).rejects.toThrow("both have been edited");
});

test("--apply wants concrete bullets within the word ceiling, and keeps the user's notes", async () => {
  const root = makeProject(SHOP);
  await run("knowledge", root, { depth: "quick" });
  writeFiles(root, {
    [LOCAL]: readFile(root, LOCAL).replace("## Tech Stack", "<!-- USER: ask before\ntouching tax -->\n\n## Tech Stack"),
  });
  expect(rejections(await apply("knowledge", root, { Architecture: "- The code is split into layers." }))).toEqual([
    "vague",
  ]);
  expect(
    rejections(await apply("knowledge", root, { Architecture: `- \`src/main.ts\` ${"word ".repeat(2000)}` })),
  ).toEqual(["budget"]);
  expect(
    (await apply("knowledge", root, { Architecture: "- Routes reach data by the repository pattern." })).failed,
  ).toBe(false);
  expect(readFile(home, STORED)).toContain("repository pattern.\n\n<!-- USER: ask before\ntouching tax -->");
  const architects = async (options) =>
    (await run("knowledge", root, { focus: ["architecture"], ...options })).explorers.map(
      ({ packet }) => JSON.parse(readFile(root, packet)).sections.length,
    );
  expect([await architects({}), await architects({ update: true })]).toEqual([[1], [2]]);
});
