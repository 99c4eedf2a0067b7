import { expect, test } from "vitest";
import { github, WORKFLOW } from "../ci-audit/support.ts";
import { makeRepository, readFile } from "../support/project.ts";
import { session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

const finding = {
  rule: "review-hidden-failure",
  category: "B",
  severity: "medium",
  line: 6,
  evidence: "|| true",
  message: "Failing tests pass.",
  fix: "Drop it.",
};
const pathIn = (request, folder) =>
  new RegExp(`/[^\\s\`"]*/${folder}/[\\w-]+\\.\\w+`).exec(JSON.stringify(request.messages))[0];

test("the skill audits, launches its agent, merges and fixes, with no prompt", async () => {
  const cwd = makeRepository(github("- run: npm test || true"));
  const auditor = (request) =>
    call("Agent", {
      subagent_type: "bearings:ci-auditor",
      description: "Audit",
      prompt: `Packet: ${pathIn(request, "packets")}`,
      run_in_background: false,
    });
  const run = await session({
    cwd,
    prompt: "/bearings:ci-audit",
    turns: [
      bash("bearings ci-audit --packets"),
      auditor,
      bash("bearings ci-audit --merge .bearings/ci-audit/hand-backs"),
      bash("bearings ci-audit --apply missing-timeout"),
    ],
    subagents: {
      "Packet: ": [
        (request) => call("Read", { file_path: pathIn(request, "packets") }),
        (request) =>
          call("Write", {
            file_path: pathIn(request, "hand-backs"),
            content: JSON.stringify({ file: WORKFLOW, findings: [finding] }),
          }),
      ],
    },
  });
  expect(run.denials).toEqual([]);
  expect(run.toolResults.filter(({ isError }) => isError)).toEqual([]);
  expect(run.requests[0]).toContain("DESTROY");
  expect(run.requests.join()).toContain("You review one CI/CD pipeline file");
  expect(readFile(cwd, WORKFLOW)).toContain("timeout-minutes: 60");
  expect(JSON.parse(readFile(cwd, ".bearings/ci-audit/report.json")).findings).toContainEqual(
    expect.objectContaining({ origin: "model", line: 7 }),
  );
});
