import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeRepository, readFile } from "../support/project.ts";
import { clientHome, session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

const SKILLS = readdirSync(join(PLUGIN_ROOT, "skills"))
  .map((name) => [name, readFile(PLUGIN_ROOT, `skills/${name}/SKILL.md`)])
  .filter(([, text]) => !/^user-invocable: false/m.test(text));
const AWKWARD = `it's "half $(quoted) \`text & more;`;

const [cwd, home] = [makeRepository({ "a.txt": "" }), clientHome()];

test.each(SKILLS)("%s expands with awkward arguments, and runs and reads with no prompt", async (name, text) => {
  const turns = [bash("bearings --version"), call("Read", { file_path: join(PLUGIN_ROOT, "LICENSE") })];
  const run = await session({ cwd, home, prompt: `/bearings:${name} ${AWKWARD}`, turns });
  const [title] = /^# .+/m.exec(text);
  const asked = run.requests.find((request) => request.includes(JSON.stringify(title).slice(1, -1)));
  expect(asked).toContain(JSON.stringify(AWKWARD).slice(1, -1));
  expect(asked).not.toMatch(/\$ARGUMENTS|\$\{CLAUDE_(?:PLUGIN_ROOT|SKILL_DIR)\}/);
  expect(run.denials).toEqual([]);
  expect(run.toolResults.map(({ isError }) => isError)).toEqual([false, false]);
});
