import { expect, test } from "vitest";
import { bearings } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";

test("help lists the commands, and each has its own with an example", () => {
  expect(bearings([]).stdout).toMatch(/survey .*\n[\s\S]*verify /);
  const { status, stdout } = bearings(["scan_project", "--help"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /Usage: bearings scan-project \[DIR\][\s\S]*--no-cache[\s\S]*Examples\n {2}bearings scan-project/,
  );
});

test.each([
  [["survy"], 'unknown command "survy". Did you mean "survey"?'],
  [["survey", "--formt", "json"], "unknown option --formt. Did you mean --format?"],
  [["survey", "--format", "xml"], "Choose from text, json, sarif"],
  [["survey", "--out"], "--out needs a value"],
  [["survey", "a", "b"], 'unexpected argument "b"'],
  [["parse_sections"], "FILE is missing"],
  [["detect-monorepo", "nowhere"], "nowhere: no such file or folder"],
  [["loc_to_limit", "a.txt"], "a.txt: is not a folder"],
  [["scan-project", "--budget", "many"], '--budget cannot be "many"'],
])("%j exits 2 with one line", (args, message) => {
  const { status, stdout, stderr } = bearings(args, { cwd: makeProject({ "a.txt": "" }) });
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^bearings: [^\n]+\n$/);
  expect(stderr).toContain(message);
});

test("--debug adds the stack", () => {
  expect(bearings(["survey", "nowhere", "--debug"]).stderr).toMatch(/\n\s+at /);
});

test("a file in a code page that cannot be told is named, and a Western one is not", () => {
  const root = makeProject({
    "russian.md": Buffer.from([...Buffer.from("## "), 0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2]),
    "french.md": Buffer.from("## Créée à côté", "latin1"),
  });
  const warning = (file) => bearings(["parse_sections", file], { cwd: root }).stderr;
  expect([warning("russian.md"), warning("french.md")]).toEqual([expect.stringMatching(/russian.*code page/), ""]);
});
