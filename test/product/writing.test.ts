// Ties skills, agents and the manual to the code.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseArguments } from "../../scripts/cli/arguments.ts";
import { commandNames, commandsUnder, loadCommand, matchCommand } from "../../scripts/cli/command-table.ts";
import { descendants, parseMarkdown } from "../../scripts/core/formats/markdown.ts";
import { argumentsOf, parseShell } from "../../scripts/core/formats/shell.ts";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { countTokens } from "../../scripts/scan/tokens.ts";
import { RULES } from "../../scripts/verify/rules/index.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { readFile } from "../support/project.ts";

const read = (path) => readFile(PLUGIN_ROOT, path);
const below = (folder, suffix) =>
  readdirSync(join(PLUGIN_ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(suffix))
    .map((name) => `${folder}/${name}`);
const PAGES = ["README.md", ...below("docs", ".md")];
const [SKILLS, AGENTS] = [below("skills", "SKILL.md"), below("agents", ".md")];
const ALL = [...PAGES, ...below("skills", ".md"), ...AGENTS];
const nodesOf = (path) => [...descendants(parseMarkdown(read(path)).tree)];
const frontMatterOf = (path) => parse(parseMarkdown(read(path)).frontMatter.source);

/** Why a command line would be refused, if it would. Prose may leave operands out, and write `N` or `<name>` for a value. */
async function refusal(line) {
  const plain = line
    .replace(/<[^>]+>/g, "VALUE")
    .replace(/\[(--[^\]]+)\]/g, "$1")
    .replace(/ \[[^\]]+\]/g, "");
  const [, ...argv] = argumentsOf(parseShell(plain).commands[0]).filter((word) => word !== "--help" && word !== "...");
  const name = matchCommand(argv);
  if (!name) return argv.length === 0 || argv[0] === "VALUE" || commandsUnder(argv.join(" ")).length > 0 ? [] : [line];
  try {
    parseArguments(name, await loadCommand(name), argv.slice(name.split(" ").length));
    return [];
  } catch ({ message }) {
    return / is missing\.|needs a value|cannot be "[A-Z]+"/.test(message) ? [] : [`${line}: ${message}`];
  }
}

test("every example in the help parses, and runs its own command", async () => {
  for (const name of commandNames()) {
    const { examples } = await loadCommand(name);
    expect(examples[0]).toContain(`bearings ${name}`);
    expect((await Promise.all(examples.map((line) => refusal(line.slice(line.indexOf("bearings ")))))).flat()).toEqual(
      [],
    );
  }
  expect(await refusal("bearings survey --nonsense")).toHaveLength(1);
});

test.each(ALL)("%s names only what exists", async (path) => {
  const nodes = nodesOf(path);
  const lines = nodes
    .filter(({ type }) => type === "inlineCode" || type === "code")
    .flatMap(({ value }) => value.replace(/\\\n/g, " ").split("\n"));
  const commands = lines
    .map((line) => line.trim().replace(/^node bin\//, ""))
    .filter((line) => line.startsWith("bearings "));
  expect((await Promise.all(commands.map(refusal))).flat()).toEqual([]);

  const text = read(path);
  const files = [
    ...[...text.matchAll(/\$\{CLAUDE_PLUGIN_ROOT\}\/([\w./-]+\w)/g)].map(([, file]) => file),
    ...[...text.matchAll(/\$\{CLAUDE_SKILL_DIR\}\/([\w./-]+\w)/g)].map(([, file]) => join(dirname(path), file)),
    ...[...text.matchAll(/\bschemas\/[\w-]+\.schema\.json/g)].map(([file]) => file),
    ...[...text.matchAll(/(\/?)\bbearings:(?!begin|end)([a-z][\w-]+\w)/g)].map(([, slash, name]) =>
      slash ? `skills/${name}` : `agents/${name}.md`,
    ),
  ];
  expect(files.filter((file) => !existsSync(join(PLUGIN_ROOT, file)))).toEqual([]);
  for (const { meta, value } of nodes.filter((node) => node.meta?.startsWith("schema="))) {
    expect(schemaFaults(meta.slice("schema=".length), JSON.parse(value))).toEqual([]);
  }
});

describe("skills and agents", () => {
  const SKILL_KEYS = ["name", "description", "argument-hint", "allowed-tools", "disable-model-invocation"];
  const AUTO_INVOKED =
    "agents-md ci-audit data-dictionary link-plan page-audit profile survey verify wiki-ingest wiki-query write-paths";

  test.each(SKILLS)("%s is short, and well formed", (path) => {
    const { name, description, ...rest } = frontMatterOf(path);
    expect([name, typeof description]).toEqual([basename(dirname(path)), "string"]);
    expect(Object.keys(rest).filter((key) => !SKILL_KEYS.includes(key))).toEqual([]);
    expect(rest["allowed-tools"]).toContain("Bash(bearings *) Read(/${CLAUDE_PLUGIN_ROOT}/**)");
    expect(read(path).split("\n").length).toBeLessThanOrEqual(151);
    // Compaction keeps only this much of a skill.
    expect(countTokens(read(path))).toBeLessThan(5000);
  });

  test("only those that users ask for in plain words are listed, within the host's budget", () => {
    const listed = SKILLS.map(frontMatterOf).filter((skill) => !skill["disable-model-invocation"]);
    expect(listed.map(({ name }) => name).filter((name) => !AUTO_INVOKED.split(" ").includes(name))).toEqual([]);
    expect(listed.map(({ name, description }) => `- bearings:${name}: ${description}`).join("\n").length).toBeLessThan(
      4000,
    );
  });

  test.each(AGENTS)("%s has its file's name, and a skill starts it", (path) => {
    const { name } = frontMatterOf(path);
    expect(name).toBe(basename(path, ".md"));
    const starters = [...below("skills", ".md"), ...below("scripts", ".ts")];
    expect(starters.some((file) => read(file).includes(`bearings:${name}`))).toBe(true);
  });
});

test("the manual has every command, and every rule of verify and the context documents", () => {
  const manual = PAGES.map(read).join("\n");
  const literal = below("scripts/context", ".ts").flatMap((path) =>
    [...read(path).matchAll(/(?:rule: |\b(?:note|add|reject|finding)\(\s*)"([a-z-]+)"/g)].map(([, id]) => id),
  );
  expect([...RULES.map(({ id }) => id), ...literal].filter((id) => !manual.includes(`\`${id}\``))).toEqual([]);
  expect(commandNames().filter((name) => !manual.includes(name))).toEqual([]);
});

test("every schema is valid JSON Schema, and the two manifests agree on the version", () => {
  for (const path of below("schemas", ".json"))
    expect(new Ajv({ strict: false }).validateSchema(JSON.parse(read(path))), path).toBe(true);
  expect(JSON.parse(read(".claude-plugin/plugin.json")).version).toBe(JSON.parse(read("package.json")).version);
});
