// Input past a limit, given to the real command with little memory. The time cap only catches a hang.
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FILE_LIMITS } from "../../scripts/core/limits/files.ts";
import { SCAN_LIMITS } from "../../scripts/core/limits/scan.ts";
import { bearings } from "../support/cli.ts";
import { makeRepository } from "../support/project.ts";

const capped = (cwd, ...args) =>
  bearings(args, { cwd, timeout: 100_000, env: { NODE_OPTIONS: "--max-old-space-size=256" } });

const nested = (open, close, depth = 50_000) => open.repeat(depth) + close.repeat(depth);
const ALIAS_BOMB = Array.from({ length: 12 }, (_, level) =>
  level === 0 ? "a0: &a0 [x]" : `a${level}: &a${level} [${Array(9).fill(`*a${level - 1}`)}]`,
).join("\n");

test.each([
  ["verify", "AGENTS.md"],
  ["parse_sections", "AGENTS.md"],
  ["data-dictionary", "sample.json"],
])("%s refuses an oversized %s in one line", (command, name) => {
  const root = makeRepository({ [name]: "#".repeat(FILE_LIMITS.sniffBytes) });
  truncateSync(join(root, name), FILE_LIMITS.textBytes * 16);
  const { status, stderr } = capped(root, command, name);
  expect(status).toBe(2);
  expect(stderr).toMatch(new RegExp(`^bearings: .*${name}.*(?:limit|larger|over|too).*\n$`));
});

test("a survey ends, and names what it left out, where every kind of file is past a limit", () => {
  const root = makeRepository({
    "package.json": nested('{"a":', "}"),
    "pnpm-workspace.yaml": ALIAS_BOMB,
    "Cargo.toml": `a = ${nested("[", "]")}`,
    "pom.xml": nested("<a>", "</a>"),
    "src/huge.ts": "x;".repeat(SCAN_LIMITS.fileBytes),
    "src/deep.ts": `x = ${nested("(", ")")}`,
    "src/deep.py": `x = ${nested("(", ")", 5000)}`,
    "src/word.txt": "a".repeat(500_000),
    "CLAUDE.md": "word ".repeat(FILE_LIMITS.markdownBytes / 4),
    "AGENTS.md": `${"> ".repeat(5000)}text\n\n${"[".repeat(20_000)}\n\n\`\`\`sh\n${nested("$(", ")", 5000)}\n\`\`\`\n`,
    ".github/workflows/bomb.yml": ALIAS_BOMB,
    ".gitlab-ci.yml": `job: ${nested("[", "]", 5000)}`,
    Jenkinsfile: `pipeline ${nested("{", "}", 5000)}`,
    ".mcp.json": nested('{"a":', "}"),
    "db/schema.sql": `create table a (id int primary key); create table b (c int default ${nested("(", ")")});`,
  });
  const { status, json } = capped(root, "survey", "--format", "json");
  expect(status).toBe(0);
  expect(json.sections.filter((section) => section.status === "failed")).toEqual([]);
  const named = new Set(json.findings.map(({ file }) => file));
  const refused = ["package.json", "pnpm-workspace.yaml", "Cargo.toml", "pom.xml", ".github/workflows/bomb.yml"];
  expect([...refused, ".gitlab-ci.yml", "Jenkinsfile", ".mcp.json"].filter((path) => !named.has(path))).toEqual([]);

  const { files, skipped } = capped(root, "scan-project", "--format", "json").json;
  expect(skipped).toContainEqual({ path: "src/huge.ts", reason: "too_large" });
  expect(files.find(({ path }) => path === "src/deep.ts").parse_error).toBeTruthy();
});
