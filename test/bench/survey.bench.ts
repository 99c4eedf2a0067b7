import { rmSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/project.ts";
import { measureBearings, printMeasure, printRatio } from "./measure.ts";
import { application, measureRepomix } from "./sources.ts";

export default function run() {
  const root = application();
  const cache = scratchFolder("cache-");
  const survey = (options) => measureBearings(["survey", root], { env: { XDG_CACHE_HOME: cache }, ...options });
  const peer = measureRepomix(root);
  const cold = survey({ before: () => rmSync(join(cache, "bearings"), { recursive: true, force: true }) });
  const warm = survey();
  for (const [label, figures] of Object.entries({
    "repomix --compress": peer,
    "cold survey": cold,
    "warm survey": warm,
  }))
    printMeasure(label, figures);
  printRatio("cold wall time over repomix", cold.wall / peer.wall, 2);
  printRatio("warm wall time over repomix", warm.wall / peer.wall, 0.5);
}
