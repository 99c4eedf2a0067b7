// docs/limits.md is made from scripts/core/limits/. `npm run docs` writes it again.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { readFile } from "../support/project.ts";

const FOLDER = join(PLUGIN_ROOT, "scripts/core/limits");
const HEAD = `# Limits

Each is a constant in the file of \`scripts/core/limits/\` that its area names.

| Area | Limit | Value | Meaning |
| ---- | ----- | ----: | ------- |
`;

function shown(name, value) {
  const [unit, size] = [
    ["MiB", 2 ** 20],
    ["KiB", 2 ** 10],
    ["bytes", 1],
  ].find(([, bytes]) => value % bytes === 0);
  if (name.endsWith("Bytes")) return `${(value / size).toLocaleString("en-US")} ${unit}`;
  return name.endsWith("Ms") ? `${value / 1000} s` : value.toLocaleString("en-US");
}

async function rowsOf(file) {
  const [limits] = Object.values(await import(join(FOLDER, file)));
  return Object.entries(limits).map(([name, value]) => {
    const comment = new RegExp(`/\\*\\* (.+) \\*/\\n +${name}:`).exec(readFile(FOLDER, file))?.[1];
    expect(comment, `${name} in ${file} needs a one-line comment`).toBeDefined();
    return `| ${file.replace(".ts", "")} | \`${name}\` | ${shown(name, value)} | ${comment} |\n`;
  });
}

test("the manual's table holds every limit of the code", async () => {
  const rows = await Promise.all(readdirSync(FOLDER).sort().map(rowsOf));
  await expect(HEAD + rows.flat().join("")).toMatchFileSnapshot(join(PLUGIN_ROOT, "docs/limits.md"));
});
