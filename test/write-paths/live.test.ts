import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import { expect, onTestFinished, test } from "vitest";
import { runWritePaths } from "../../scripts/write-paths/run.ts";
import { makeProject, readFile } from "../support/project.ts";
import { ADD, DB } from "./stores.ts";
import { guardedApp } from "./support.ts";

const APP = { ...DB, "app.ts": guardedApp(`${ADD} app.post("/a", add);`) };

test("--database adds the triggers that no migration shows, and its URL reaches no report", async () => {
  const db = await PGlite.create();
  const server = new PGLiteSocketServer({ db, host: "127.0.0.1", port: 0 });
  await server.start();
  onTestFinished(async () => {
    await server.stop();
    await db.close();
  });
  await db.exec(`create table notes (id int); create table log (id int);
    create function f() returns trigger language plpgsql as $$ begin insert into log values (1); return new; end $$;
    create trigger noted after insert on notes for each row execute function f();`);
  const root = makeProject(APP);
  expect((await runWritePaths(root)).paths[0].downstream_effects).toEqual([]);

  const result = await runWritePaths(root, {
    database: `postgres://reader:hunter2@${server.getServerConn()}/postgres`,
  });
  expect(result.paths[0].downstream_effects).toEqual([{ kind: "db-trigger", name: "noted", target: "log" }]);
  const written = ["write-path-map.md", "write-path-map.json", "risk-register.md"].map((name) =>
    readFile(root, `.bearings/${name}`),
  );
  expect(JSON.stringify([result, written])).not.toMatch(/hunter2|127\.0\.0\.1/);
});

test("--database refuses another kind of URL without quoting it", async () => {
  const { message } = await runWritePaths(makeProject(APP), { database: "mysql://a:hunter2@" }).catch((error) => error);
  expect(message).toContain("--database takes a postgres:// URL");
  expect(message).not.toContain("hunter2");
});
