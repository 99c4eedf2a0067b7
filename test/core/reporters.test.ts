import fc from "fast-check";
import { expect, test } from "vitest";
import { numberFindings } from "../../scripts/core/findings.ts";
import { parseJson } from "../../scripts/core/formats/json.ts";
import { parseMarkdown, plainText } from "../../scripts/core/formats/markdown.ts";
import { parseToml } from "../../scripts/core/formats/toml.ts";
import { parseYaml } from "../../scripts/core/formats/yaml.ts";
import { flowchart } from "../../scripts/core/mermaid/flowchart.ts";
import { pageRank } from "../../scripts/core/page-rank.ts";
import { html } from "../../scripts/core/reporters/html.ts";
import { jsonReport } from "../../scripts/core/reporters/json.ts";
import { code, escapeMarkdown, table } from "../../scripts/core/reporters/markdown.ts";
import { sarifReport } from "../../scripts/core/reporters/sarif.ts";
import { forTerminal, style } from "../../scripts/core/reporters/terminal.ts";
import { maskSecrets } from "../../scripts/core/secrets.ts";
import { oneLine } from "../../scripts/core/wording.ts";
import { parseMermaid } from "../support/mermaid.ts";

const TOKEN = `ghp_${"a1".repeat(18)}`;
const markup = fc.string({ unit: fc.constantFrom(..."ab1 .#*_`[]()<>|\\&;!-+~=\n") });
const draft = (fields) => ({
  rule: "r",
  severity: "low",
  file: "a b.md",
  line: 2,
  evidence: "",
  message: "m",
  fix: "f",
  ...fields,
});

test("escaped text renders as itself, also in a table cell", () => {
  const holds = (text) => {
    expect(plainText(parseMarkdown(escapeMarkdown(text)).tree)).toBe(oneLine(text));
    const [, row] = parseMarkdown(table(["a", "b"], [[escapeMarkdown(text), "end"]])).tree.children[0].children;
    expect(row.children.map(plainText)).toEqual([oneLine(text), "end"]);
  };
  fc.assert(fc.property(markup, holds), { seed: 2, numRuns: 300 });
});

test("a code span holds backticks", () => {
  for (const text of ["a`b", "`a`", "``"]) expect(plainText(parseMarkdown(code(text)).tree)).toBe(text);
});

test("HTML templates escape values, and nest", () => {
  expect(html`<p title="${'"x'}">${["<b>", html`<i>${"&"}</i>`, null, false, 0]}</p>`.markup).toBe(
    '<p title="&#34;x">&#60;b&#62;<i>&#38;</i>0</p>',
  );
});

test("the terminal gets our colours and never the user's control codes", () => {
  const line = style.red("a\x1b[2J\u202eb");
  expect(forTerminal(line, false)).toBe("a[2Jb");
  expect(forTerminal(line, true)).toBe("\x1b[31ma[2Jb\x1b[0m");
});

test("secrets are masked, and references to them are not", () => {
  expect(maskSecrets(`curl -H "Authorization: token ${TOKEN}" postgres://app:hunter2@db/x DB_PASSWORD=hunter22`)).toBe(
    'curl -H "Authorization: token ****" postgres://app:****@db/x DB_PASSWORD=****',
  );
  const harmless =
    "TOKEN=${TOKEN} MAX_TOKENS=100000 https://u:${PASS}@host task-manager-for-long-running-background-jobs";
  expect(maskSecrets(harmless)).toBe(harmless);
  expect(JSON.parse(jsonReport({ a: `line\n${TOKEN}"` }))).toEqual({ schema_version: 1, a: 'line\n****"' });
});

test("findings are numbered worst first, and become SARIF", () => {
  const findings = numberFindings("X", [
    draft({ evidence: TOKEN }),
    draft({ rule: "s", severity: "high", line: null }),
  ]);
  expect(findings.map(({ id, rule, evidence }) => [id, rule, evidence])).toEqual([
    ["X-001", "s", ""],
    ["X-002", "r", "****"],
  ]);
  const [run] = JSON.parse(sarifReport(findings)).runs;
  expect(run.results.map(({ level, locations }) => [level, locations[0].physicalLocation])).toEqual([
    ["error", { artifactLocation: { uri: "a%20b.md" } }],
    ["note", { artifactLocation: { uri: "a%20b.md" }, region: { startLine: 2 } }],
  ]);
});

test.each([
  [parseJson, '{\n"key": hunter2}'],
  [parseYaml, "a: 1\nb: [hunter2"],
  [parseToml, "a = 1\nb = hunter2"],
])("a syntax error gives its line and quotes nothing (%#)", (parse, text) => {
  expect(() => parse(text, "f")).toThrow(/^f:2: is not valid (?!.*hunter2)/);
});

test("YAML that expands without bound is refused", () => {
  const levels = Array.from({ length: 12 }, (_, at) => `l${at + 1}: &l${at + 1} [${Array(9).fill(`*l${at}`)}]`);
  expect(() => parseYaml(["l0: &l0 [x]", ...levels].join("\n"), "f")).toThrow("expands without bound");
});

test("a flowchart parses whatever its labels hold", async () => {
  const keys = ["end", '/a/{id}"; click', "<img src=x>|`b`", ""];
  const nodes = keys.map((key, at) => ({ key, group: at < 2 ? key : undefined }));
  const diagram = await parseMermaid(flowchart("TB", nodes, [{ from: keys[0], to: keys[1], label: keys[2] }]));
  expect([diagram.getVertices().size, diagram.getEdges().length]).toEqual([4, 1]);
});

test("PageRank solves a small graph", () => {
  // With b a dead end: a = 0.075 + 0.425 b, and a + b = 1.
  expect([...pageRank([[1], []])].map((rank) => rank.toFixed(6))).toEqual([
    (0.5 / 1.425).toFixed(6),
    (0.925 / 1.425).toFixed(6),
  ]);
});
