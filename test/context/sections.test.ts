import { expect, test } from "vitest";
import { budgetFor } from "../../scripts/context/sections/budget.ts";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { bearings } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";

test.each([
  [10_000, "Small", 10_000],
  [10_001, "Small-Medium", 12_000],
  [100_000, "Medium", 15_000],
  [500_000, "Medium-Large", 20_000],
  [1_000_000, "Large", 30_000],
  [1_000_001, "Extra-Large", 50_000],
])("%i lines are %s", (lines, scale, character_limit) => {
  expect(budgetFor([{ path: "a.ts", language: "typescript", lines }], "single_repo")).toMatchObject({
    scale,
    character_limit,
  });
});

test("loc_to_limit counts physical lines of code only", () => {
  const root = makeProject({
    "a.py": "# note\n\nx = 1",
    "b.json": "{\n}\n",
    "c.md": "a\n",
    "d.sh": "a\n",
    "e.unknown": "a\n",
  });
  const { json } = bearings(["loc_to_limit", root, "--doc-type", "monorepo_root", "--format", "json"]);
  expect(schemaFaults("loc_to_limit", json)).toEqual([]);
  expect(json).toMatchObject({
    loc: 3,
    section_budgets: { "## 1. Overview": 1000, "## 2. Folder Structure": 5000, "## 3. Working Agreements": 4000 },
  });
});

test("parse_sections finds real headings only, with byte offsets into the file as saved", () => {
  const lines = [
    "---",
    "a: é",
    "## 4. Conventions",
    "---",
    "## 1. Overview ##  ",
    "```",
    "## 4. Conventions",
    "```",
    "> ## 4. Conventions",
    "",
    "<!--",
    "## 4. Conventions",
    "-->",
    "## Overview",
    "## 1. Overview",
    "end",
  ];
  const bytes = Buffer.from(`\ufeff${lines.join("\r\n")}`);
  const { json } = bearings(["parse_sections", "A.md", "--format", "json"], { cwd: makeProject({ "A.md": bytes }) });
  expect(schemaFaults("parse_sections", json)).toEqual([]);
  expect(
    json.sections.map(({ title, start_line, end_line, is_standard }) => [title, start_line, end_line, is_standard]),
  ).toEqual([
    ["## 1. Overview", 5, 13, true],
    ["## Overview", 14, 14, false],
    ["## 1. Overview", 15, 16, false],
  ]);
  expect(json.missing_standard).toHaveLength(4);
  expect(bytes.subarray(json.sections[1].start_byte, json.sections[1].end_byte).toString()).toBe("## Overview\r\n");
});
