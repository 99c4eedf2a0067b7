import { expect, test } from "vitest";
import { WRITE_PATH_LIMITS } from "../../scripts/core/limits/write-paths.ts";
import { ADD, DB } from "./stores.ts";
import { guardedApp, mapOf, outline } from "./support.ts";

const { callDepth, loopItems, mountDepth } = WRITE_PATH_LIMITS;
const project = (code) => ({ ...DB, "app.ts": guardedApp(`${ADD}\n${code}`) });
const times = (count, line) => Array.from({ length: count }, (_, at) => line(at));

test("calls past the limit are unresolved, and those within it are followed", async () => {
  const chain = (depth) =>
    project(`${times(depth, (at) => `function f${at}() { f${at + 1}(); }`).join("\n")}
      function f${depth}() { add(); } app.post("/a", f0);`);
  expect(await outline(chain(callDepth - 2))).toEqual(["POST /a [auth] notes"]);
  expect(await outline(chain(callDepth))).toEqual(["POST /a [auth] ?"]);
});

test("routers past the limit are left out with a warning", async () => {
  const nested = (depth) =>
    project(`const r0 = express.Router(); app.use(r0);
      ${times(depth - 1, (at) => `const r${at + 1} = express.Router(); r${at}.use(r${at + 1});`).join("\n")}
      r${depth - 1}.post("/a", add);`);
  expect(await mapOf(nested(mountDepth))).toMatchObject({ paths: [{}], warnings: [] });
  expect(await mapOf(nested(mountDepth + 1))).toMatchObject({
    paths: [],
    warnings: [{ message: expect.stringContaining(`deeper than ${mountDepth}`) }],
  });
});

test.each([
  ["for", (list) => `for (const path of ${list}) app.post(path, add);`],
  ["forEach", (list) => `${list}.forEach((path) => app.post(path, add));`],
])("a long table of routes gives every one: %s", async (_, register) => {
  const paths = times(loopItems + 50, (at) => `/n${at}`);
  expect((await mapOf(project(register(JSON.stringify(paths))))).paths).toHaveLength(paths.length);
});

const ENDLESS = `const all = [${times(150, (at) => `{ at: ${at} }`)}];
  const spin = () => { for (const a of all) for (const b of all) for (const c of all) a.at + b.at + c.at; };`;

test("an entry with too much code is unresolved, and never read-only", async () => {
  const map = await mapOf(project(`${ENDLESS} app.post("/a", () => { spin(); add(); }); app.post("/b", add);`));
  expect(map.paths.map(({ unresolved }) => unresolved.map(({ kind }) => kind))).toEqual([["limit"], []]);
});

test("setup code that is too long gives a warning, and later statements still run", async () => {
  expect(await mapOf(project(`${ENDLESS} spin(); app.post("/b", add);`))).toMatchObject({
    paths: [{ entry: { route: "/b" } }],
    warnings: [{ file: "app.ts", message: expect.stringContaining("routes may be missing") }],
  });
});
