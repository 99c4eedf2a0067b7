import { expect, test } from "vitest";
import { guardedApp, outline } from "./support.ts";

test.each([
  [
    "Drizzle",
    `import { drizzle } from "drizzle-orm/postgres-js"; import { pgTable } from "drizzle-orm/pg-core";
    const db = drizzle(), a = pgTable("a", {}), b = pgTable("b", {});`,
    (client, table) => `${client}.insert(${table}).values({})`,
    "transaction",
  ],
  [
    "Prisma",
    `import { PrismaClient } from "@prisma/client"; const db = new PrismaClient();`,
    (client, table) => `${client}.${table}.create({})`,
    "$transaction",
  ],
])("a %s transaction holds though setup code has used its client", async (_, setup, write, open) => {
  const route = (path, second) =>
    `app.post("${path}", () => db.${open}(async (tx) => {\n${write("tx", "a")};\n${write(second, "b")}; }));`;
  const app = guardedApp(`${setup}\n${write("db", "a")};\n${route("/in", "tx")}\n${route("/out", "db")}`);
  expect((await outline({ "app.ts": app })).map((line) => line.toLowerCase())).toEqual([
    "post /in [auth] a+ b+",
    "post /out [auth] a+ b !missing-transaction",
  ]);
});
