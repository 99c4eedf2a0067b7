import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { agreement } from "../scan/oracles/agreement.ts";
import { pythonOracle } from "../scan/oracles/python.ts";
import { typescriptOracle } from "../scan/oracles/typescript.ts";
import { scratchFolder } from "../support/project.ts";
import { measureBearings, printMeasure, printRatio } from "./measure.ts";
import { measureRepomix, PACKAGES, pythonLibrary, sourceCorpus } from "./sources.ts";

export default async function run() {
  const root = sourceCorpus(1);
  const cache = scratchFolder("cache-");
  const env = { XDG_CACHE_HOME: cache };
  const emptyCache = () => rmSync(join(cache, "bearings"), { recursive: true, force: true });
  const scan = (folder, options) => measureBearings(["scan-project", folder, "--format", "json"], { env, ...options });

  const peer = measureRepomix(root);
  const cold = scan(root, { before: emptyCache });
  const warm = scan(root, { runs: 5 });
  const edited = scan(root, {
    before: (run) => appendFileSync(join(root, "0/rxjs/index.ts"), `export const edit${run} = 1;\n`),
  });
  const tenfold = scan(sourceCorpus(10), { runs: 1, before: emptyCache });
  for (const [label, figures] of Object.entries({
    "repomix --compress": peer,
    cold,
    warm,
    "one edit": edited,
    "cold, ten times the size": tenfold,
  })) {
    printMeasure(label, figures);
  }
  printRatio("cold CPU over repomix", cold.cpu / peer.cpu, 0.6);
  printRatio("cold wall time over repomix", cold.wall / peer.wall, 0.85);
  printRatio("warm wall time over repomix", warm.wall / peer.wall, 0.07);
  printRatio("one edit, wall time over repomix", edited.wall / peer.wall, 0.2);
  printRatio("cold memory over repomix", cold.memory / peer.memory, 1);
  printRatio("ten times the size: CPU", tenfold.cpu / cold.cpu, 10);
  printRatio("ten times the size: memory", tenfold.memory / cold.memory, 10);

  const packages = [
    ["rxjs", join(PACKAGES, "rxjs/src"), typescriptOracle, /\.[jt]s$/],
    ["effect", join(PACKAGES, "effect/src"), typescriptOracle, /\.[jt]s$/],
    ...["asyncio", "email", "unittest"].map((name) => [name, join(pythonLibrary(), name), pythonOracle, /\.py$/]),
  ];
  for (const [name, ...rest] of packages) {
    for (const [kind, { count, precision, recall }] of Object.entries(await agreement(...rest))) {
      console.log(
        `  ${`${name}: ${count} ${kind}`.padEnd(52)} precision ${precision.toFixed(3)}  recall ${recall.toFixed(3)}`,
      );
    }
  }
}
