import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { setYamlValues } from "../../scripts/core/formats/yaml-splice.ts";
import { countTokens } from "../../scripts/scan/tokens.ts";
import { parseMermaid } from "../support/mermaid.ts";
import { commit, makeProject, makeRepository, readFile, writeFiles } from "../support/project.ts";
import { verifyProject } from "../support/results.ts";
import { apply, rejections, run } from "./commands.ts";
import { SHOP } from "./projects.ts";

const FILE = "PROJECT-GENOME.yaml";
const genomeOf = (root) => parse(readFile(root, FILE));
const page = (title) =>
  `# ${title}\n\n## Parts\n\nThe TypeScript in \`src/store.ts\` keeps orders.\n\n\`\`\`ts\nstore.find()\n\`\`\`\n\n${"More words. ".repeat(150)}`;

test("a first genome has every key, real modules and a diagram that parses", async () => {
  const root = makeRepository(SHOP);
  expect((await run("genome", root)).mode).toBe("bootstrap");
  const genome = genomeOf(root);
  expect(Object.keys(genome).join(" ")).toBe(
    "project_name last_updated purpose repo_info file_structure architecture semantic_map navigation_hints skills_map documentation_map recent_changes",
  );
  expect(genome).toMatchObject({
    project_name: "shop",
    purpose: { summary: "Sells things." },
    semantic_map: { modules: { routes: { path: "src/routes", files: 10 } } },
  });
  expect((await parseMermaid(genome.architecture.diagram)).getEdges().length).toBeGreaterThan(0);
});

test("documents are scored, and a skip pattern beats a good score", async () => {
  const skipped = ["docs/archive/architecture.md", "docs/debugging-cart.md", "docs/guide-20200101.md"].map((path) => [
    path,
    page("Architecture"),
  ]);
  const root = makeRepository({
    ...SHOP,
    ...Object.fromEntries(skipped),
    "docs/architecture.md": page("Architecture"),
    "docs/wip.md": page("WIP: ideas"),
    "cart-plan.md": page("Cart plan"),
  });
  await run("genome", root);
  const { pending_review, discovered, _meta } = genomeOf(root).documentation_map;
  expect(pending_review).toEqual([
    { path: "docs/architecture.md", importance_score: 1, suggested_category: "system_architecture" },
    { path: "cart-plan.md", importance_score: 0.75, suggested_category: "component_guides" },
  ]);
  expect([discovered.archived, _meta.total_docs_scanned, _meta.auto_skipped]).toEqual([
    { directory: "docs/archive/", count: 1 },
    7,
    5,
  ]);
});

test("authoritative entries, unknown keys and comments survive byte for byte", async () => {
  const mine = [
    "# top\r\nteam:   { lead: 'platform' }  # ours\r\n",
    "  authoritative:  # confirmed\r\n      testing:\r\n      -   path: 'docs/gone.md'   # keep\r\n",
  ];
  const root = makeRepository({
    ...SHOP,
    [FILE]: `\ufeff${mine[0]}project_name: old # why\r\ndocumentation_map:\r\n${mine[1]}navigation_hints:\r\n- Tax: src/legacy/tax.ts\r\n`,
  });
  await run("genome", root);
  for (const part of [`\ufeff${mine[0]}`, mine[1], "# why"]) expect(readFile(root, FILE)).toContain(part);
  expect(readFile(root, FILE)).not.toMatch(/[^\r]\n/);
  const genome = parse(readFile(root, FILE).slice(1));
  expect(genome.documentation_map._meta.missing_authoritative).toEqual(["docs/gone.md"]);
  expect(genome.navigation_hints).toContain("Tax: src/legacy/tax.ts");
  expect((await verifyProject(root)).findings).toMatchObject([{ rule: "path", evidence: "docs/gone.md" }]);
  expect((await run("genome", root)).documents[0].action).toBe("unchanged");
});

test("the model's prose and the user's verdicts survive a later run", async () => {
  const root = makeRepository({
    ...SHOP,
    "docs/architecture.md": page("Architecture"),
    "docs/guide.md": page("Guide"),
    "docs/more.md": page("More"),
  });
  const result = await apply("genome", root, {
    overview: "Routes call `src/store.ts:Store`.",
    hints: ["Tax: `src/legacy/tax.ts`"],
    documents: [{ path: "docs/more.md", reasoning: "Loose notes.", authoritative_tone: false }],
    promote: [{ path: "docs/architecture.md", category: "system_architecture", purpose: "The parts" }],
    dismiss: ["docs/guide.md"],
  });
  expect(result.failed).toBe(false);
  commit(root, { "src/new.ts": "export class New {}" }, "Add a class");
  await run("genome", root);
  const { architecture, navigation_hints, documentation_map, recent_changes } = genomeOf(root);
  expect([architecture.overview, navigation_hints.at(-1)]).toEqual([
    "Routes call `src/store.ts:Store`.",
    "Tax: `src/legacy/tax.ts`",
  ]);
  expect(documentation_map.authoritative.system_architecture).toMatchObject([{ path: "docs/architecture.md" }]);
  expect(documentation_map.pending_review).toMatchObject([{ path: "docs/more.md", ai_reasoning: "Loose notes." }]);
  expect(recent_changes[0]).toContain("Add a class");
});

test.each([
  [{ hints: ["See `src/invented.ts`"] }, "path"],
  [{ overview: "It has 77 routes." }, "count"],
  [{ summary: "word ".repeat(101) }, "budget"],
  [{ dismiss: ["docs/none.md"] }, "path"],
])("--apply rejects %#", async (handBack, rule) => {
  expect(rejections(await apply("genome", makeProject(SHOP), handBack))).toEqual([rule]);
});

test("a large project fits the budget, and says what was left out", async () => {
  const many = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, at) => entry(at)));
  const root = makeProject({
    ...many(300, (at) => [`area-${at}/part/code.ts`, `export class Thing${at} {}`]),
    ...many(400, (at) => [
      `.claude/skills/skill-number-${at}/SKILL.md`,
      `---\ndescription: Does the work that is numbered ${at} here.\n---`,
    ]),
  });
  const { tokens } = await run("genome", root);
  expect([tokens < 5000, tokens]).toEqual([true, countTokens(readFile(root, FILE))]);
  expect(genomeOf(root).documentation_map._meta.left_out.skills).toBeGreaterThan(0);
  expect((await run("genome", root, { validate: true })).failed).toBe(false);
  writeFiles(root, { [FILE]: `${readFile(root, FILE)}mine: ${"word ".repeat(5000)}\n` });
  expect((await run("genome", root)).findings.map(({ rule }) => rule)).toContain("budget");
  expect((await run("genome", root, { validate: true })).failed).toBe(true);
});

test.each([
  ["a: 1\nb: [\n", /PROJECT-GENOME\.yaml:\d: is not valid YAML/],
  ["a: 1\ndocumentation_map: text\n", /PROJECT-GENOME\.yaml:2: documentation_map is not a mapping/],
])("the broken genome %j is named by its line, and left alone", async (text, message) => {
  const root = makeProject({ [FILE]: text });
  await expect(run("genome", root)).rejects.toThrow(message);
  expect(readFile(root, FILE)).toBe(text);
});

test("a YAML splice sets its value and no other, in any style of document", () => {
  const key = fc.constantFrom("a", "b", "c");
  const leaf = fc.constantFrom(1, null, "x: y", "two\nlines\n", [], ["p", { q: 1 }]);
  const table = (value) => fc.dictionary(key, value, { minKeys: 1, noNullPrototype: true });
  const holds = (data, path, value, collectionStyle, indent) => {
    const after = parse(
      setYamlValues(
        `# top\n${stringify(data, { collectionStyle, indent, aliasDuplicateObjects: false })}# end\n`,
        "f",
        [[path, value]],
      ),
    );
    const [first, second] = path;
    const isTable = data[first]?.constructor === Object;
    return isDeepStrictEqual(after, {
      ...data,
      [first]: second ? { ...(isTable ? data[first] : {}), [second]: value } : value,
    });
  };
  const paths = fc.array(key, { minLength: 1, maxLength: 2 });
  fc.assert(
    fc.property(
      table(fc.oneof(leaf, table(leaf))),
      paths,
      leaf,
      fc.constantFrom("block", "flow"),
      fc.constantFrom(2, 4),
      holds,
    ),
    { seed: 6, numRuns: 400 },
  );
});
