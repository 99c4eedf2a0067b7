import { makeProject, scratchFolder } from "../support/project.ts";
import { measureBearings, printMeasure, printRatio } from "./measure.ts";

/** An Express application with a router and a service for each resource. */
function application(resources) {
  const names = Array.from({ length: resources }, (_, at) => `thing${at}`);
  const files = {
    "package.json": { dependencies: { express: "4", pg: "8" } },
    "db.ts": `import { Pool } from "pg"; export const db = new Pool();`,
    "app.ts": `import express from "express"; import { expressjwt } from "express-jwt"; const app = express(); app.use(expressjwt({}));
${names.map((name) => `import ${name} from "./routes/${name}"; app.use("/${name}", ${name});`).join("\n")}`,
  };
  for (const name of names) {
    files[`services/${name}.ts`] = `import { db } from "../db";
export const find = (id: string) => db.query("select * from ${name} where id = $1", [id]);
export const add = (title: string) => db.query("insert into ${name} (title) values ($1)", [title]);
export const drop = (id: string) => db.query("delete from ${name} where id = $1", [id]);`;
    files[`routes/${name}.ts`] =
      `import { Router } from "express"; import { add, drop, find } from "../services/${name}";
const router = Router();
router.get("/:id", async (req, res) => res.json(await find(req.params.id)));
router.post("/", async (req, res) => res.json(await add(req.body.title)));
router.delete("/:id", async (req, res) => res.json(await drop(req.params.id)));
export default router;`;
  }
  return makeProject(files);
}

function cold(command, cwd) {
  const env = { XDG_CACHE_HOME: "" };
  const measure = measureBearings([command], {
    cwd,
    env,
    before: () => Object.assign(env, { XDG_CACHE_HOME: scratchFolder("cache-") }),
  });
  printMeasure(command, measure);
  return measure.cpu;
}

/** `BENCH_PROJECT` names a real application to measure instead. */
export default function benchmark() {
  const cwd = process.env.BENCH_PROJECT ?? application(100);
  const ours = cold("write-paths", cwd);
  printRatio("cold CPU against a cold scan", ours / cold("scan-project", cwd), 2);
  if (!process.env.BENCH_PROJECT)
    printRatio("1,000 resources against 100", cold("write-paths", application(1000)) / ours, 10);
}
