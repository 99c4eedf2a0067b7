import { expect, test } from "vitest";
import { maturityOf } from "../../scripts/context/profile/maturity.ts";
import { assignReaders, modeFor } from "../../scripts/context/profile/readers.ts";
import { scanProject } from "../../scripts/scan/scan.ts";
import { mermaidFences, parseMermaid } from "../support/mermaid.ts";
import { makeProject, makeRepository, readFile, runGit, scratchFolder } from "../support/project.ts";
import { apply, rejections, run } from "./commands.ts";
import { SHOP } from "./projects.ts";

const entry = (title, labels) =>
  `### ${title}\n\n${labels.map((label) => `- ${label}: see \`src/store.ts:Store\`.`).join("\n")}`;
const DECISION = ["Problem", "Choice", "Alternatives", "Trade-off", "Evidence"];
const ADVICE = ["State", "Problem", "Fix", "Effect"];
const architecture = (diagram) =>
  `| Layer | Modules |\n|---|---|\n| Data | \`src/\` |\n\n\`\`\`mermaid\nsequenceDiagram\n${diagram}\n\`\`\`\n\n1. \`src/main.ts:start\` begins.`;
const WHOLE = {
  "1. Project Identity": "> For one shop, not for a marketplace. In code, `clean` is no praise.",
  "2. Architecture": architecture("actor U as Customer\nparticipant R as src/routes\nU->>R: GET /a"),
  "3. Core Abstractions": "- `src/store.ts:Store`: finds orders.",
  "8. Design Decisions": `> Three choices.\n\n${["A", "B", "C"].map((title) => entry(title, DECISION)).join("\n\n")}`,
  "9. Recommendations": `> Two risks.\n\n${["D", "E"].map((title) => entry(title, ADVICE)).join("\n\n")}`,
};

test("facts alone: identity, the import graph, and abstractions by fan-in", async () => {
  const root = makeRepository(SHOP);
  const { mode, gate } = await run("profile", root);
  const text = readFile(root, "docs/shop.md");
  expect([mode, gate.passed]).toEqual(["direct", false]);
  expect(text).toMatch(
    /^---\nprofiled: \d{4}-\d\d-\d\d\nscanner_version: .+\ntotal_files: 19\ntotal_tokens: \d+\n---\n/,
  );
  for (const fact of [
    "| Version | 1.2.0 |",
    "| License | MIT |",
    "| Maturity | experimental |",
    "| Stars / forks | N/A |",
    "### Storage",
  ])
    expect(text).toContain(fact);
  expect(text).toMatch(/--- \|\n\| `src\/store.ts:Store` \| class \| 1: `find` \| +\| 10 \|/);
  expect((await parseMermaid(mermaidFences(text)[0])).getVertices().size).toBe(3);
});

test("a whole hand-back passes the gate, and stays", async () => {
  const root = makeRepository(SHOP);
  expect(await apply("profile", root, WHOLE)).toMatchObject({ failed: false, gate: { passed: true } });
  expect(await run("profile", root)).toMatchObject({ documents: [{ action: "unchanged" }], gate: { passed: true } });
  await parseMermaid(mermaidFences(readFile(root, "docs/shop.md"))[1]);
});

test.each([
  ["5. Usage Guide", "It is robust."],
  ["5. Usage Guide", "It has a few flags."],
  ["5. Usage Guide", "設計優雅。"],
  ["5. Usage Guide", "In conclusion, run it."],
  ["5. Usage Guide", "```\nsrc/\n├── main.ts\n```"],
  ["6. Performance & Cost", "No summary opens this."],
  ["1. Project Identity", `> ${"word ".repeat(31)}`],
  ["3. Core Abstractions", `- \`src/store.ts:Store\`: ${"word ".repeat(16)}`],
  ["2. Architecture", architecture("participant R as nowhere")],
  ["2. Architecture", architecture("participant R as src\nR->>R: a; b")],
  ["8. Design Decisions", `> One.\n\n${entry("A", DECISION)}`],
  ["9. Recommendations", `> Two.\n\n${entry("D", ADVICE)}\n\n${entry("E", ["State", "Problem"])}`],
])("the gate rejects %# in %s", async (title, prose) => {
  expect(rejections(await apply("profile", makeProject(SHOP), { [title]: prose }))).toEqual(["quality-gate"]);
});

test("a file that we did not write is refused", async () => {
  const root = makeProject({ ...SHOP, "docs/shop.md": "Mine" });
  await expect(run("profile", root)).rejects.toThrow("Pass --output");
  expect((await run("profile", root, { output: "docs/profile.md" })).documents).toEqual([
    { path: "docs/profile.md", action: "created" },
  ]);
});

test("--online asks gh and npm, and a later run keeps the answers", async () => {
  const root = makeRepository(SHOP);
  runGit(root, "remote", "add", "origin", "git@github.com:acme/shop.git");
  const replies = {
    gh: { stargazers_count: 1200, forks_count: 3 },
    npm: [{ name: "shop-x" }, { name: "shop", downloads: { monthly: 45 } }],
  };
  await run("profile", root, {
    online: true,
    run: (program) => ({ status: 0, stdout: JSON.stringify(replies[program]), stderr: "" }),
  });
  await run("profile", root, { run: () => expect.unreachable() });
  expect(readFile(root, "docs/shop.md")).toContain("| Stars / forks | 1,200 / 3 |\n| Downloads a month | 45 |");
});

test("maturity is the lowest tier of its three measures, and unknown in a shallow clone", async () => {
  const tiers = [
    [2000, 60, 30],
    [2000, 60, 5],
    [100, 60, 30],
    [2000, 2, 30],
    [100, 0, 2],
  ].map(([days, releases, contributors]) => maturityOf({ days, releases, contributors }));
  expect(tiers).toEqual(["mature", "stable", "growing", "stable", "experimental"]);
  const clone = scratchFolder();
  runGit(clone, "clone", "-q", "--depth", "1", `file://${makeRepository(SHOP)}`, ".");
  await run("profile", clone);
  expect(readFile(clone, "docs/shop.md")).toContain("| Maturity | N/A |");
});

test("readers get each file once, and no more than their budget", async () => {
  expect([80_000, 80_001, 200_001, 400_001].map(modeFor)).toEqual([
    "direct",
    "two-readers",
    "three-readers",
    "three-readers-capped",
  ]);
  const files = Array.from({ length: 60 }, (_, at) => [
    `${["core", "routes", "cli"][at % 3]}/f${at}.ts`,
    `export const a = 1; // ${"word ".repeat(9000)}`,
  ]);
  const { assignments, leftOut } = assignReaders(await scanProject(makeProject(Object.fromEntries(files))));
  const given = assignments.flatMap((assignment) => assignment.files.map(({ path }) => path));
  expect([new Set(given).size, leftOut > 0]).toEqual([60 - leftOut, true]);
  expect(assignments.map(({ tokens }) => tokens > 0 && tokens <= 150_000)).toEqual([true, true, true]);
});
