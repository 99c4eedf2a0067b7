import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFile } from "../support/project.ts";
import { makeWiki, page } from "../wiki/support.ts";
import { session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

const PAGES = {
  "index.md": "# Index\n\n## Topics\n\n- [Refunds](topics/refunds/README.md) — the index speaking\n",
  "topics/refunds/README.md": page("Refunds", "A chargeback is retried three times."),
  "notes/holidays.md": page("Holidays", "The office shuts in August."),
};

test("the index and the right page reach the model, a bad Write is mended, and Stop does not loop", async () => {
  const cwd = makeWiki(PAGES);
  const file_path = join(cwd, ".memex/topics/tax/README.md");
  let wasWritten = true;
  const mended = () => {
    wasWritten = existsSync(file_path);
    return call("Write", { file_path, content: page("Tax", "TODO: the rates.") });
  };
  const run = await session({
    cwd,
    prompt: "How do we handle a chargeback?",
    turns: [call("Write", { file_path, content: page("Tax", "", { status: "wip" }) }), mended, "Written."],
    args: ["--allowedTools", "Edit(.memex/**)"],
  });
  expect(run.requests[0]).toContain("the index speaking");
  expect(run.requests[0]).toContain("A chargeback is retried three times.");
  expect(run.requests[0]).not.toContain("shuts in August");
  expect(run.toolResults.map(({ isError }) => isError)).toEqual([true, false]);
  expect(run.toolResults[0].text).toMatch(/\[wiki:frontmatter\].*Set status to one of: draft, active, deprecated/);
  expect(wasWritten).toBe(false);
  expect(run.requests[2]).toContain("[wiki:not-indexed]");
  // The reminder earns one more turn. The model ignores it, and the session ends.
  expect(run.requests).toHaveLength(4);
  expect(run.requests[3]).toContain("[wiki:inline-todo]");
  expect(readFile(cwd, ".memex/log.md").match(/(?<=\] )\S+/g)).toEqual(["session", "session-end"]);
});

test("under a wiki skill, its commands, pages and agent raise no prompt", async () => {
  const cwd = makeWiki(PAGES);
  const run = await session({
    cwd,
    prompt: "/bearings:wiki-lint",
    turns: [
      bash("bearings wiki lint --fix"),
      call("Write", { file_path: join(cwd, ".memex/notes/new.md"), content: page("New") }),
      call("Agent", {
        subagent_type: "bearings:wiki-linter",
        description: "Judge",
        prompt: "JUDGE-THE-WIKI",
        run_in_background: false,
      }),
    ],
    subagents: {
      "JUDGE-THE-WIKI": [
        call("Write", { file_path: join(cwd, ".bearings/wiki-judged.json"), content: "{}" }),
        "Judged.",
      ],
    },
  });
  expect(run.denials).toEqual([]);
  expect(run.toolResults.filter(({ isError }) => isError)).toEqual([]);
  expect(readFile(cwd, ".memex/index.md")).toContain("notes/holidays.md");
  expect(readFile(cwd, ".bearings/wiki-judged.json")).toBe("{}");
});
