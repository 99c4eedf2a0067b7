import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";
import { measureBearings, measureNode, printMeasure, printRatio } from "./measure.ts";

const TOOLS = join(PLUGIN_ROOT, "test/node_modules");
const DBML = `const schema = require(${JSON.stringify(join(TOOLS, "@dbml/core"))}).importer.import(require("fs").readFileSync(process.argv[1], "utf8"), "postgres");
  if (!schema.includes("Table ")) process.exit(1)`;

/** Plain DDL in the style of a dump, which all three tools can read. */
function schemaOf(tables) {
  const table = (at) => {
    const name = `area${at % 25}_thing${at}`;
    const parent = `area${(at >> 1) % 25}_thing${at >> 1}`;
    return `CREATE TABLE ${name} (id bigint PRIMARY KEY, parent bigint, name varchar(80) NOT NULL, email text, price numeric(10,2) DEFAULT 0,
  note text, active boolean DEFAULT true, created_at timestamp NOT NULL DEFAULT now());
ALTER TABLE ${name} ADD CONSTRAINT ${name}_fk FOREIGN KEY (parent) REFERENCES ${parent} (id);
CREATE INDEX ${name}_idx ON ${name} (name);\n`;
  };
  return Array.from({ length: tables }, (_, at) => table(at)).join("");
}

function againstPeers(label, cwd, file) {
  const ours = measureBearings(["data-dictionary", file], { cwd });
  const dbml = measureNode(["-e", DBML, file], { cwd, runs: 1 });
  const liam = measureNode(
    [
      join(TOOLS, "@liam-hq/cli/dist-cli/bin/cli.js"),
      "erd",
      "build",
      "--input",
      file,
      "--format",
      "postgres",
      "--output-dir",
      "liam",
    ],
    { cwd },
  );
  if (!existsSync(join(cwd, "liam/schema.json"))) throw new Error("Liam ERD wrote no schema");
  for (const [tool, measure] of Object.entries({ bearings: ours, "@dbml/core": dbml, "Liam ERD": liam }))
    printMeasure(`${tool}, ${label}`, measure);
  printRatio("CPU against @dbml/core", ours.cpu / dbml.cpu, 1);
  printRatio("CPU against Liam ERD", ours.cpu / liam.cpu, 1);
  return ours;
}

function largeCsv(cwd) {
  const file = join(cwd, "large.csv");
  const row = (id) =>
    `${id},person${id}@example.com,${id % 997}.25,2024-03-0${(id % 9) + 1},"A remark, in quotes, of the length that people write: ${"word ".repeat(12)}"\n`;
  appendFileSync(file, "id,contact,amount,day,remark\n");
  for (let bytes = 0, id = 0; bytes < 1e9; ) {
    const chunk = Array.from({ length: 50_000 }, () => row(++id)).join("");
    appendFileSync(file, chunk);
    bytes += chunk.length;
  }
  const measure = measureBearings(["data-dictionary", "large.csv"], { cwd, runs: 1 });
  rmSync(file);
  printMeasure("bearings, a 1 GB CSV", measure);
  printRatio("its memory against 300 MB", measure.memory / 300, 1);
}

/** `BENCH_SCHEMA` names a real PostgreSQL script to compare the tools on instead. */
export default function benchmark() {
  if (process.env.BENCH_SCHEMA) {
    againstPeers("the given schema", makeProject({ "real.sql": readFileSync(process.env.BENCH_SCHEMA) }), "real.sql");
    return;
  }
  const cwd = makeProject({ "200.sql": schemaOf(200), "2000.sql": schemaOf(2000) });
  const small = againstPeers("200 tables", cwd, "200.sql");
  const large = measureBearings(["data-dictionary", "2000.sql"], { cwd });
  printMeasure("bearings, 2,000 tables", large);
  printRatio("2,000 tables against 200", large.cpu / small.cpu, 10);
  largeCsv(cwd);
}
