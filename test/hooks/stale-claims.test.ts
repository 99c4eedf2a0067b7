import { expect, test } from "vitest";
import { bearings } from "../support/cli.ts";
import { makeRepository, writeFiles } from "../support/project.ts";

const MARKERS = "<!-- bearings:begin minimal-scope -->\n\n<!-- bearings:end minimal-scope -->\n\n";
const start = (cwd) => bearings(["hook", "SessionStart"], { input: JSON.stringify({ cwd, source: "startup" }) });

/** The notice gives up after two seconds, which a busy machine can take. */
function notice(cwd) {
  const answer = Array.from({ length: 10 }).reduce((last) => (last?.stdout ? last : start(cwd)), undefined);
  return answer.json.hookSpecificOutput.additionalContext;
}

test("names five stale claims with their likely new names, and sees the tree change", () => {
  const claims = ["src/userStore.ts", ..."abcdef"].map(
    (name) => `- \`${name.length > 1 ? name : `src/missing-${name}.ts`}\``,
  );
  const root = makeRepository({ "AGENTS.md": MARKERS + claims.join("\n"), "src/user-store.ts": "" });
  expect(notice(root)).toContain('- AGENTS.md:5: "src/userStore.ts" (path; probably "src/user-store.ts" now)');
  expect(notice(root).match(/^- /gm)).toHaveLength(5);
  writeFiles(root, { "src/userStore.ts": "" });
  expect(notice(root)).not.toContain("userStore");
});

test("says nothing without our markers, or with nothing stale", () => {
  for (const text of ["See `src/missing.ts`.", `${MARKERS}See \`src/a.ts\`.`]) {
    expect(start(makeRepository({ "AGENTS.md": text, "src/a.ts": "" }))).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
  }
});
