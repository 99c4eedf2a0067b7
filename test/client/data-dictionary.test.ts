import { join } from "node:path";
import { expect, test } from "vitest";
import { makeRepository, readFile, runGit } from "../support/project.ts";
import { session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

test("the skill reads the schema, has an agent describe a packet, and merges it without a prompt", async () => {
  const cwd = makeRepository({ "migrations/1_init.sql": "create table orders (id int primary key, total int);" });
  const [packet, answer] = ["packet-1", "answer-1"].map((name) => `.bearings/data-dictionary-packets/${name}.json`);
  const content = JSON.stringify({
    descriptions: [{ table: "public.orders", columns: { total: "What is paid, in cents." } }],
  });
  const run = await session({
    cwd,
    prompt: "/bearings:data-dictionary",
    turns: [
      bash("bearings data-dictionary"),
      call("Agent", {
        subagent_type: "bearings:table-describer",
        description: "Describe a packet",
        prompt: `DESCRIBE-PACKET ${packet} into ${answer}`,
        run_in_background: false,
      }),
      bash(`bearings data-dictionary --merge ${answer}`),
    ],
    subagents: {
      "DESCRIBE-PACKET": [
        call("Read", { file_path: join(cwd, packet) }),
        call("Write", { file_path: join(cwd, answer), content }),
      ],
    },
  });
  expect(run.denials).toEqual([]);
  expect(run.toolResults.filter(({ isError }) => isError)).toEqual([]);
  expect(run.requests[0]).toContain("Read the schema");
  expect(run.toolResults[0].text).toContain(packet);
  expect(run.toolResults.at(-1).text).toContain("1 accepted, 0 rejected");
  expect(readFile(cwd, ".bearings/data-dictionary.md")).toContain("\\[Inferred\\] What is paid, in cents.");
  expect(runGit(cwd, "status", "--porcelain")).toBe("");
});
