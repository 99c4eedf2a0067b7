// `npm run bench` runs every `*.bench.ts` here; `npm run bench -- scan` runs one.
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import setup from "../support/global-setup.ts";

const all = readdirSync(new URL(".", import.meta.url)).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = wanted.find((name) => !all.includes(name));
if (unknown) {
  console.error(`No benchmark "${unknown}". Choose from ${all.join(", ")}.`);
  process.exit(2);
}

const cleanUp = setup();
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB`);
try {
  for (const name of wanted) {
    console.log(`\n${name}`);
    await (await import(`./${name}.bench.ts`)).default();
  }
} finally {
  cleanUp();
}
