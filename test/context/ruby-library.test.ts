import { expect, test } from "vitest";
import { coverageLines } from "../../scripts/context/gaps/map.ts";
import { scanProject } from "../../scripts/scan/scan.ts";
import { commit, makeProject, makeRepository, readFile } from "../support/project.ts";
import { run } from "./commands.ts";

const gemspec = (name, ...dependencies) =>
  `Gem::Specification.new "${name}" do |s|\n${dependencies.map((text) => `  s.add_dependency ${text}\n`).join("")}end\n`;
const route = 'get "/" do\nend\n';

/** A web framework, with a second gem in its repository. */
const FRAMEWORK = {
  "sinatra.gemspec": gemspec("sinatra", '"rack", ">= 3", "< 4"', '"guard", version'),
  Gemfile: 'gemspec\ngem "rake"\n',
  "guard/guard.gemspec": gemspec("guard", '"sinatra"'),
  "lib/sinatra.rb": `class App\nend\n${route}`,
  "lib/version.rb": 'VERSION = "1"\n',
  ...Object.fromEntries([..."abcde"].map((name) => [`lib/${name}.rb`, 'require "version"\nputs VERSION\n'])),
  ...Object.fromEntries(["examples/a.rb", "test/a_test.rb", "test/b_test.rb"].map((path) => [path, route])),
};

test("the stack has whole ranges and sibling gems, and neither the project itself nor its tools", async () => {
  const root = makeProject(FRAMEWORK);
  await run("scaffold", root);
  const lines = readFile(root, ".claude/primitives/stack.md").split("\n");
  expect(lines.filter((line) => /^- (?:`|Framework:)/.test(line))).toEqual(["- `rack` at `>= 3, < 4`", "- `guard`"]);
});

test("a library for writing routes is no service, and no question is about its version file", async () => {
  const root = makeProject(FRAMEWORK);
  const { topology, questions } = await run("gaps", root);
  expect(topology.type).toBe("library");
  expect(JSON.stringify(questions)).not.toContain("version.rb");
  await run("genome", root);
  expect(readFile(root, "PROJECT-GENOME.yaml")).not.toContain("HTTP routes");
});

test("a document's suggested category is one that it can be promoted to, whatever its score", async () => {
  const page = (title) => `# ${title}\n\n## Steps\n\n\`\`\`sh\nrake\n\`\`\`\n\n${"Some words here. ".repeat(100)}`;
  const root = makeProject({ ...FRAMEWORK, "RELEASING.md": page("Releasing"), "TESTING.md": page("Testing") });
  expect((await run("genome", root)).pending_review).toMatchObject([
    { path: "RELEASING.md", suggested_category: "component_guides" },
    { path: "TESTING.md", suggested_category: "testing" },
  ]);
});

test("the map says how many questions it leaves out", () => {
  const questions = [..."123456"].map((id) => ({ id, question: "Why?", status: "open" }));
  expect(coverageLines({ questions }).at(-1)).toBe("  and 2 more, in .context-coverage.json");
});

test("a file that only changes often is no debt", async () => {
  const root = makeRepository({ VERSION: "0", "a.rb": "# TODO: split\n" });
  commit(root, { VERSION: "1", "a.rb": "# TODO: split soon\n" });
  await run("repo-context", root);
  const [head, debt] = readFile(root, "agent_artefacts/repo_context/REPO_CONTEXT.md").split("## Known Tech Debt");
  expect(head).toContain("`VERSION`: 2 commits");
  expect(debt).toContain("`a.rb`: 2 commits");
  expect(debt).not.toContain("VERSION");
});

test.each([
  ["module Web\n  class Page\n    Logger.new\n  end\nend", ["lib/web/logger.rb"]],
  ["module Web\n  class Page\n    ::Logger.new\n  end\nend", []],
  ["module Other\n  Logger.new\nend", []],
  ["Other::Logger.new # Web::Logger", []],
  ["Web::Logger.new", ["lib/web/logger.rb"]],
  ["class Page\n  include Web\n  Logger.new\nend", ["lib/web/logger.rb"]],
  ["module Web\n  Base.new\nend", ["lib/web/base.rb"]],
  ["module Web\n  ::Base.new\nend", ["lib/base.rb"]],
  ["Api::V1::Base.new", ["lib/api/v1/base.rb"]],
])("a constant is looked up as Ruby does: %j", async (source, expected) => {
  const root = makeProject({
    "lib/web/logger.rb": "module Web\n  class Logger\n  end\nend",
    "lib/web/base.rb": "module Web\n  class Base\n  end\nend",
    "lib/api/v1/base.rb": "class Api::V1::Base\nend",
    "lib/base.rb": "class Base\nend",
    "lib/page.rb": source,
  });
  const { files } = await scanProject(root, { cache: "off" });
  expect(files.find(({ path }) => path === "lib/page.rb").references).toEqual(expected);
});
