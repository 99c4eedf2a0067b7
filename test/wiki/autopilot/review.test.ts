import { join } from "node:path";
import { expect, test } from "vitest";
import { autopilotStatus } from "../../../scripts/wiki/autopilot/status.ts";
import { statusLines } from "../../../scripts/wiki/autopilot/summaries.ts";
import { finishTick, gatherReport, startTick } from "../../../scripts/wiki/autopilot/tick.ts";
import { movePage } from "../../../scripts/wiki/edit/move.ts";
import { resolveItem } from "../../../scripts/wiki/edit/resolve.ts";
import { readFile, writeFiles } from "../../support/project.ts";
import { autopilotProject, question } from "./support.ts";

async function drafted(report) {
  const { root, wiki } = autopilotProject({ ".open-questions/fees.md": question("Fees") });
  const { tasks } = await startTick(wiki);
  writeFiles(root, { ".bearings/report.md": `${report}\n\nSTATUS: ok\n` });
  gatherReport(wiki, tasks[0].worker_id, join(root, ".bearings/report.md"));
  const [{ path }] = (await finishTick(wiki)).results;
  return { wiki, path, text: () => readFile(root, path) };
}

test("a draft follows its question, and status says when that is closed", async () => {
  const { wiki, path, text } = await drafted("Two percent.");
  await movePage(wiki, "fees", ".open-questions/costs.md");
  expect((await autopilotStatus(wiki)).closed).toEqual([]);
  await resolveItem(wiki, "costs", { note: "Two percent." });
  expect(text()).toContain("(../../.open-questions/.resolved/costs.md)");
  const lines = statusLines(await autopilotStatus(wiki, true));
  expect(lines).toContain(`  ${path} (its item is closed)`);
  expect(lines.join("\n")).toMatch(/0\.6[\s\S]*moving average/);
});

test("what a worker calls absent is no unconfirmed claim", async () => {
  const sentences = [
    "`src/a.ts` is not in this project.",
    "I could not find `src/b.ts` or `src/c.ts`.",
    "`src/d.ts` and `src/e.ts` are missing.",
    "`src/f.ts` is missing a check.",
    "`src/g.ts` sets the fee, but `src/h.ts` isn't in the repository.",
  ];
  const { text } = await drafted(sentences.join("\n\n"));
  expect(text().match(/(?<=^- `)[^`]+/gm)).toEqual(["src/f.ts", "src/g.ts"]);
});
