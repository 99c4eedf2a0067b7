import { rmSync } from "node:fs";
import { join } from "node:path";
import { makeProject, writeFiles } from "../support/project.ts";
import { page, writeCall } from "../wiki/support.ts";
import { largeWiki } from "./large-wiki.ts";
import { measureBearings, measureNode, printMeasure, printRatio } from "./measure.ts";

const PAGES = 5000;
const ROUNDS = 15;

/** The median ratio to `node -e 0`, each run measured straight after a floor of its own. */
function overFloor(measure) {
  const ratios = Array.from({ length: ROUNDS }, (_, round) => {
    const floor = measureNode(["-e", "0"], { runs: 1 }).cpu;
    return measure(round) / floor;
  });
  return ratios.sort((a, b) => a - b)[ROUNDS >> 1];
}

export default function benchmark() {
  const { root, body, prompt } = largeWiki(PAGES);
  const hook = (cwd, name, fields, options) =>
    measureBearings(["hook", name], {
      cwd,
      runs: 1,
      input: JSON.stringify({ cwd, session_id: "bench", ...fields }),
      ...options,
    });
  const before = () => rmSync(join(root, ".memex/.state"), { recursive: true, force: true });
  printMeasure("SessionStart, building the index", hook(root, "SessionStart", {}, { before }));
  printMeasure("SessionStart, index built", hook(root, "SessionStart", {}));

  const promptCost = (round) => hook(root, "UserPromptSubmit", { prompt, session_id: `prompt-${round}` }).cpu;
  printRatio("A prompt, over node -e 0", overFloor(promptCost), 5);
  const writeCost = (path, content) => () => {
    const call = writeCall(root, path, content);
    const guards = hook(root, "PreToolUse", call).cpu;
    writeFiles(root, { [path]: content });
    return guards + hook(root, "PostToolUse", call).cpu;
  };
  printRatio(
    "Both hooks of a Write, new page",
    overFloor(writeCost(".memex/topics/new/README.md", page("New", body()))),
    5,
  );
  const tagged = page("Tagged", body(), { slug: "p4999", tags: "[a, b]" });
  printRatio(
    "Both hooks of a Write, page that needs YAML",
    overFloor(writeCost(".memex/topics/p4999/README.md", tagged)),
    5,
  );
  printRatio(
    "A prompt after those writes",
    overFloor((round) => promptCost(`again-${round}`)),
    5,
  );

  const bare = makeProject({ "src/a.ts": "" });
  for (const name of ["PreToolUse", "PostToolUse", "UserPromptSubmit"]) {
    printRatio(
      `${name} with no wiki`,
      overFloor(() => hook(bare, name, { ...writeCall(bare, "src/a.ts"), prompt }).cpu),
      1.3,
    );
  }
  printMeasure("wiki query", measureBearings(["wiki", "query", prompt], { cwd: root }));
  printMeasure("wiki lint, first run", measureBearings(["wiki", "lint"], { cwd: root, runs: 1 }));
  printMeasure("wiki lint, again", measureBearings(["wiki", "lint"], { cwd: root, runs: 1 }));
}
