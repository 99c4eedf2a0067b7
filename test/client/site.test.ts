import { join } from "node:path";
import { expect, test } from "vitest";
import { BASE, page } from "../site/support.ts";
import { makeRepository, readFile, runGit } from "../support/project.ts";
import { session } from "./claude.ts";
import { bash, call } from "./mock-model.ts";

const SITE = {
  "dist/index.html": page("Fell Kit", { nav: ["tents/"] }),
  "dist/tents/index.html": page("Tents", { body: "<p>On sand you will need longer stakes.</p>" }),
  "dist/tents/pegs.html": page("Pegs"),
};
const title = "Tents for Sand, Snow and Wind, Compared | Fell Kit UK";

test.each([
  [
    "page-audit",
    { rewrites: [{ url: `${BASE}tents/`, title, quote: "you will need longer stakes" }] },
    title.slice(0, 30),
  ],
  [
    "link-plan",
    {
      anchors: [
        {
          source_url: `${BASE}tents/`,
          target_url: `${BASE}tents/pegs.html`,
          anchor: "longer stakes",
          sentence: "On sand you will need longer stakes.",
        },
      ],
    },
    "longer stakes | by a model",
  ],
])("/%s measures, reads its packet and merges an answer without a prompt", async (skill, answer, reported) => {
  const cwd = makeRepository(SITE);
  const [command, folder] = [`bearings ${skill} dist --base-url ${BASE}`, `.bearings/${skill}`];
  const run = await session({
    cwd,
    prompt: `/bearings:${skill} dist`,
    turns: [
      bash(command),
      call("Read", { file_path: join(cwd, folder, "packet.json") }),
      call("Write", { file_path: join(cwd, folder, "answer.json"), content: JSON.stringify(answer) }),
      bash(`${command} --merge ${folder}/answer.json`),
    ],
  });
  expect(run.denials).toEqual([]);
  expect(run.toolResults.filter(({ isError }) => isError)).toEqual([]);
  expect(run.requests[0]).toContain("The request: dist");
  expect(run.toolResults[0].text).toContain(`${folder}/packet.json`);
  expect(run.toolResults.at(-1).text).toContain("1 accepted, 0 rejected");
  expect(readFile(cwd, `${folder}/report.md`)).toContain(reported);
  expect(runGit(cwd, "status", "--porcelain")).toBe("");
});
