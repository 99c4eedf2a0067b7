import { expect, test } from "vitest";
import { priorityOf } from "../../scripts/context/gaps/score.ts";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { bearings } from "../support/cli.ts";
import { commit, makeProject, makeRepository, readFile, snapshot, writeFiles } from "../support/project.ts";
import { rejections, run } from "./commands.ts";
import { SHOP } from "./projects.ts";

const FILE = ".context-coverage.json";
const coverageOf = (root) => JSON.parse(readFile(root, FILE));
const words = (count) => "word ".repeat(count);

test("the file's numbers follow from its factors, and questions name this project's files", async () => {
  const root = makeRepository(SHOP);
  const { report } = await run("gaps", root);
  const coverage = coverageOf(root);
  const categories = Object.values(coverage.categories);
  expect([schemaFaults("context-coverage", coverage), categories.length]).toEqual([[], 9]);
  for (const { doc, complexity, exposure, gap_score, coverage: percent } of categories) {
    expect([gap_score, percent]).toEqual([complexity * exposure - doc, Math.round((doc / 3) * 100)]);
  }
  expect(coverage.categories.C1_architecture).toMatchObject({
    doc: 0,
    complexity: 2,
    exposure: 3,
    priority: "critical",
    questions_total: 2,
  });
  expect(coverage.questions[0]).toMatchObject({
    id: "Q11",
    category: "C1",
    status: "open",
    question: expect.stringContaining("`src/store.ts`"),
  });
  expect(readFile(root, report)).toContain("<polygon");
});

test.each([
  ["Nothing.", 0],
  ["We care about testing.", 1],
  [`## Testing\n\n${words(50)}`, 2],
  [`## Testing\n\n${words(150)}`, 2],
  [`## Testing\n\n${words(150)}\n\n### Where\n\nSee \`src/store.ts\` and \`src/main.ts\`.`, 3],
  [`## Testing\n\n${words(150)} See \`src/store.ts\`, \`src/main.ts\` and \`src/missing.ts\`.`, 2],
  [`\`\`\`\n## Testing\n\`\`\`\n\n${words(60)}`, 1],
])("documentation %# scores its level", async (text, doc) => {
  const { categories, overall_coverage } = await run("gaps", makeProject({ ...SHOP, "AGENTS.md": text }));
  expect([categories.C6_testing.doc, categories.C6_testing.exposure, overall_coverage]).toEqual([
    doc,
    2,
    Math.round((doc / 27) * 100),
  ]);
});

test("priorities", () => {
  const factors = [
    [0, 3, 3],
    [3, 3, 3],
    [2, 2, 3],
    [1, 2, 2],
    [0, 1, 2],
  ];
  expect(factors.map(([doc, complexity, exposure]) => priorityOf({ doc, complexity, exposure }))).toEqual([
    "critical",
    null,
    "high",
    "medium",
    null,
  ]);
});

test("an answer goes into the instruction file, raises the score, and survives a re-audit", async () => {
  const root = makeRepository({ ...SHOP, "CLAUDE.md": "# Mine\r\n" });
  await run("gaps", root);
  const answer = `Only routes may call the store. ${words(50)}`.trim();
  const { mode, categories } = await run("gaps", root, {
    handBack: { answers: [{ id: "Q11", answer, section: "House rules" }] },
  });
  expect([mode, categories.C1_architecture.doc]).toEqual(["answering", 2]);
  expect(readFile(root, "CLAUDE.md")).toBe(`# Mine\r\n\r\n## House rules\r\n\r\n- ${answer}\r\n`);
  commit(root, { "src/routes": null });
  expect((await run("gaps", root)).mode).toBe("re-audit");
  expect(coverageOf(root).questions.find(({ id }) => id === "Q11")).toMatchObject({
    status: "answered",
    answer,
    integrated_to: "CLAUDE.md",
  });
});

test("with no context file an answer is kept, and raises nothing", () => {
  const root = makeRepository(SHOP);
  const { categories, todo } = bearings(["gaps", root, "--answer", `Q11=${words(60)}`, "--format", "json"]).json;
  expect(categories.C1_architecture).toMatchObject({ doc: 0, questions_answered: 1 });
  expect(todo[0].task).toContain("in no context file yet");
});

test("sharper questions, drops, overrides and hand edits survive; false ones are rejected", async () => {
  const root = makeRepository(SHOP);
  const handBack = {
    questions: [{ id: "Q11", question: "Why?" }],
    drop: [{ id: "Q12", reason: "Known" }],
    overrides: [{ category: "C3", exposure: 1, reason: "Idle" }],
  };
  await run("gaps", root, { handBack });
  const edited = { ...coverageOf(root), mine: 1 };
  edited.questions.push({ id: "Q01", category: "C7", question: "Who?", status: "answered", answer: "Us" });
  writeFiles(root, { [FILE]: edited });
  await run("gaps", root);
  const { questions, categories, mine } = coverageOf(root);
  expect(Object.fromEntries(questions.map(({ id, status }) => [id, status]))).toMatchObject({
    Q11: "open",
    Q12: "dropped",
    Q13: "open",
    Q01: "answered",
  });
  expect([questions[0].question, categories.C3_conventions.exposure, mine]).toEqual(["Why?", 1, 1]);
  expect(
    rejections(
      await run("gaps", root, { handBack: { questions: [{ id: "Q11", question: "Why `src/invented.ts`?" }] } }),
    ),
  ).toEqual(["path"]);
  await expect(run("gaps", root, { handBack: { drop: [{ id: "Q99", reason: "x" }] } })).rejects.toThrow(
    "no question Q99",
  );
});

test("the coverage check shows the record, and changes nothing", async () => {
  const root = makeRepository(SHOP);
  expect(bearings(["gaps", root, "--coverage"]).status).toBe(2);
  await run("gaps", root);
  writeFiles(root, { "AGENTS.md": `## Testing\n\n${words(60)}` });
  const before = snapshot(root);
  expect(bearings(["gaps", root, "--coverage"]).stdout).toMatch(/C6 Testing +░{18} +0%/);
  expect(snapshot(root)).toEqual(before);
});

test.each([
  ['{\n  "questions": [\n}', `${FILE}:3: is not valid JSON`],
  ['{\n  "questions": [\n    { "id": 7 }\n  ]\n}', `${FILE}:3: /questions/0/id must be string`],
])("the broken file %j is named by its line, and left alone", async (text, message) => {
  const root = makeProject({ [FILE]: text });
  await expect(run("gaps", root)).rejects.toThrow(message);
  expect(readFile(root, FILE)).toBe(text);
});
