import { join } from "node:path";
import { expect, test } from "vitest";
import { bearings } from "../support/cli.ts";
import { makeRepository, readFile, runGit } from "../support/project.ts";
import { session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

test("the skill maps the paths, has an agent trace a packet, and merges it without a prompt", async () => {
  const cwd = makeRepository({ "app.js": `require("express")().post("/a", () => registry().store.save(1));` });
  const [{ id }] = bearings(["write-paths", "--format", "json"], { cwd }).json.paths;
  const [packet, answer] = ["trace-1", "trace-1.answer"].map((name) => `.bearings/write-path-packets/${name}.json`);
  const claim = {
    claim: "target",
    path_id: id,
    file: "app.js",
    line: 1,
    quote: "store.save(1)",
    kind: "unknown",
    target: "store",
    in_transaction: false,
  };
  const run = await session({
    cwd,
    prompt: "/bearings:write-paths",
    turns: [
      bash("bearings write-paths"),
      call("Agent", {
        subagent_type: "bearings:write-path-tracer",
        description: "Trace a packet",
        prompt: `TRACE-PACKET ${packet} into ${answer}`,
        run_in_background: false,
      }),
      bash(`bearings write-paths --merge ${answer}`),
    ],
    subagents: {
      "TRACE-PACKET": [
        call("Read", { file_path: join(cwd, packet) }),
        call("Write", { file_path: join(cwd, answer), content: JSON.stringify({ claims: [claim] }) }),
      ],
    },
  });
  expect(run.denials).toEqual([]);
  expect(run.toolResults[0].text).toContain(packet);
  expect(run.toolResults.at(-1).text).toContain("1 accepted, 0 rejected");
  expect(readFile(cwd, ".bearings/write-path-map.md")).toContain("model-traced");
  expect(runGit(cwd, "status", "--porcelain")).toBe("");
});
