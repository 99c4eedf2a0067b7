import { expect, test } from "vitest";
import { guardedApp, mapOf, outline } from "./support.ts";

const PG = `import { Pool } from "pg"; const db = new Pool();`;
const SUPABASE = `import { createClient } from "@supabase/supabase-js"; const sb = createClient(process.env.URL, process.env.ANON_KEY);`;
const SCHEMA = {
  "supabase/migrations/1_init.sql": `create table open (id int); create table shut (id int); alter table shut enable row level security;
    create table docs (id int, org_id int); create table log (id int);
    create function note() returns trigger language plpgsql as $$ begin insert into log values (1); return new; end $$;
    create trigger noted after delete on docs for each row execute function note();`,
  "prisma/schema.prisma": `model LineItem {\n id Int @id\n @@map("line_items")\n}`,
};
const project = (setup, body) => ({
  ...SCHEMA,
  "app.ts": guardedApp(`${setup}\napp.post("/x", async (req, res) => {\n${body}\n});`),
});

// Setup, the handler's body with a near-miss in it, and what the path shows.
const CASES = {
  "raw SQL": [
    PG,
    `new Map().delete(1); db.query("select 1 from a for update"); const c = await db.connect(); c.query("BEGIN");\nc.query("insert into a values (1)");\nc.query("delete from b"); c.query("COMMIT");`,
    "a+ b+",
  ],
  Prisma: [
    `import { PrismaClient } from "@prisma/client"; const p = new PrismaClient();`,
    `p.lineItem.findMany(); p.$transaction((tx) => tx.lineItem.create({}));`,
    "line_items+",
  ],
  Drizzle: [
    `import { pgTable } from "drizzle-orm/pg-core"; import { drizzle } from "drizzle-orm/node-postgres"; const t = pgTable("things", {}), d = drizzle();`,
    `d.select().from(t); d.insert(t).values({});`,
    "things",
  ],
  Kysely: [
    `import { Kysely } from "kysely"; const k = new Kysely({});`,
    `k.selectFrom("b"); k.transaction().execute((t) => t.deleteFrom("a"));`,
    "a+",
  ],
  Knex: [`import knex from "knex"; const k = knex({});`, `k("b").select(); k("a").where({}).del();`, "a"],
  TypeORM: [
    `import { Entity, getRepository } from "typeorm"; @Entity() class LineItem {}`,
    `const r = getRepository(LineItem); const item = r.create({});\nr.save(item);`,
    "line_item",
  ],
  Sequelize: [
    `import { Sequelize } from "sequelize"; const s = new Sequelize(); const Item = s.define("Item", {});`,
    `Item.build(); s.transaction((transaction) => Item.create({}, { transaction }));`,
    "Items+",
  ],
  Mongoose: [
    `import m from "mongoose"; const Story = m.model("Story", new m.Schema({}));`,
    `(await Story.findOne()).tags.remove; await new Story({}).save();`,
    "stories",
  ],
  "Redis, files and S3": [
    `import Redis from "ioredis"; import fs from "node:fs"; import { S3Client, PutObjectCommand } from "@aws-sdk/client-s3"; const r = new Redis();`,
    `r.get("b"); r.set("a", 1); fs.writeFileSync("f", ""); new S3Client().send(new PutObjectCommand({ Bucket: "pics" }));`,
    "a f pics !fan-out-write",
  ],
  "exclusive branches": [
    PG,
    `if (req.query.a) { db.query("delete from a"); return; }\ndb.query("delete from b");`,
    "a b",
  ],
  "missing-transaction": [PG, `db.query("delete from a");\ndb.query("delete from b");`, "a b !missing-transaction"],
  "sqli-risk": [PG, "db.query(`delete from a where n = '${req.query.n}'`);", "a !sqli-risk"],
  "a free string that passed a schema": [
    `${PG} import { z } from "zod";`,
    "const { n } = z.object({ n: z.string() }).parse(req.body); db.query(`delete from a where n = ${n}`);",
    "a !sqli-risk",
  ],
  "one of a list": [
    `${PG} import { z } from "zod";`,
    "const { n } = z.object({ n: z.enum([]) }).parse(req.body); db.query(`delete from a where n = ${n}`);",
    "a",
  ],
  "a bound value, and a number": [
    PG,
    "db.query(`delete from a where n = $1 and m = ${Number(req.query.m)}`, [req.query.n]);",
    "a",
  ],
  "cross-tenant-leak": [
    PG,
    `db.query("update docs set a = 1 where id = $1", [req.params.id]);`,
    "docs !cross-tenant-leak",
  ],
  "a tenant's filter": [
    PG,
    `db.query("update docs set a = 1 where id = $1 and org_id = $2", [req.params.id, 1]);`,
    "docs",
  ],
  "missing-rls": [SUPABASE, `sb.from("shut").select(); sb.from("open").insert({});`, "open !missing-rls"],
  "rls-denies-write": [SUPABASE, `sb.from("shut").delete();`, "shut !rls-denies-write"],
  "external-api-no-timeout": [
    "",
    `fetch("https://b.example"); fetch("https://a.example/x", { method: "POST" });`,
    "a.example !external-api-no-timeout",
  ],
  "a timeout": ["", `fetch("https://a.example/x", { method: "POST", signal: AbortSignal.timeout(1) });`, "a.example"],
  "dynamic-dispatch-write": [`const jobs = { a() {} };`, `jobs[req.query.a]();`, "? !dynamic-dispatch-write"],
  "an unknown receiver": ["", `globalRegistry().store.save(1);`, "?"],
  "SQS with no consumer": [
    `import { SQSClient, SendMessageCommand } from "@aws-sdk/client-sqs";`,
    `new SQSClient().send(new SendMessageCommand({ QueueUrl: "https://q.example/1/mail" }));`,
    "mail !orphan-queue-consumer",
  ],
};

test.each(Object.keys(CASES))("%s", async (name) => {
  const [setup, body, expected] = CASES[name];
  expect(await outline(project(setup, body))).toEqual([`POST /x [auth] ${expected}`]);
});

test.each([
  ["zod", `import { z } from "zod";`, "z.object({}).parse(req.body)"],
  ["yup", `import * as y from "yup";`, "y.object().validate(req.body)"],
  ["joi", `import J from "joi";`, "J.object().validate(req.body)"],
  ["ajv", `import A from "ajv";`, "new A().compile({})(req.body)"],
  ["valibot", `import * as v from "valibot";`, "v.parse(v.object({}), req.body)"],
  ["arktype", `import { type } from "arktype";`, "type({})(req.body)"],
  ["manual", "", "if (!req.body.a) return"],
  [undefined, `import { z } from "zod";`, "z.object({}).parse(process.env); JSON.parse(req.body)"],
])("validator %s", async (lib, setup, body) => {
  const { paths, findings } = await mapOf(project(PG + setup, `${body}; db.query("delete from a");`));
  expect(paths[0].validator?.lib).toBe(lib);
  expect(findings.map(({ rule }) => rule)).toEqual(lib ? [] : ["missing-validation"]);
});

test.each([
  [
    "BullMQ",
    `import { Queue, Worker } from "bullmq"; new Worker("mail", send); new Worker("idle", send);`,
    `new Queue("mail").add("idle", {})`,
  ],
  [
    "Kafka",
    `import { Kafka } from "kafkajs"; const k = new Kafka({}), c = k.consumer(); c.subscribe({ topics: ["mail", "idle"] }); c.run({ eachMessage: send });`,
    `k.producer().send({ topic: "mail" })`,
  ],
  [
    "NATS",
    `import { connect } from "nats"; const n = await connect(); n.subscribe("mail", { callback: send }); n.subscribe("idle", { callback: send });`,
    `n.publish("mail")`,
  ],
])("%s is matched by the queue's name", async (_, setup, body) => {
  const files = project(`${PG} function send() { db.query("delete from a"); } ${setup}`, body);
  expect(await outline(files)).toEqual(["POST /x [auth] mail", "idle a !orphan-queue-publish", "mail a"]);
});

test("a trigger is an effect of the event that it is for, and of no other", async () => {
  const effects = async (sql) => (await mapOf(project(PG, `db.query("${sql}");`))).paths[0].downstream_effects;
  expect(await effects("delete from docs")).toEqual([{ kind: "db-trigger", name: "noted", target: "log" }]);
  expect(await effects("insert into docs values (1)")).toEqual([]);
});

test("webhooks, the service role, dead triggers and pg_cron", async () => {
  const files = {
    "supabase/migrations/1_init.sql": `create table a (id int); alter table a enable row level security; create table b (id int); create table gone (id int);
      create function f() returns trigger language plpgsql as $$ begin delete from gone; return new; end $$;
      create trigger t after delete on b for each row execute function f(); drop table gone;
      select cron.schedule('tidy', '0 * * * *', $$ delete from b $$);`,
    "app.ts": `import express from "express"; import Stripe from "stripe"; import { createClient } from "@supabase/supabase-js";
      const admin = createClient("", process.env.SUPABASE_SERVICE_ROLE_KEY || ""), app = express();
      const save = (req) => admin.from("a").insert({ id: req.query.id });
      app.post("/webhooks/open", save);
      app.post("/webhooks/signed", (req) => { new Stripe().webhooks.constructEvent(req.body); save(req); });`,
  };
  expect(await outline(files)).toEqual([
    "POST /webhooks/open a !service-role-overreach !unverified-webhook",
    "POST /webhooks/signed [auth] a",
    "tidy b+ !dead-trigger",
  ]);
});

test("a long helper that finds a row by a token does so for each route that calls it", async () => {
  const code = `import express from "express"; import { PrismaClient } from "@prisma/client"; const p = new PrismaClient();
    function find(token) { ${"token + 1;".repeat(60)} p.lineItem.findFirst({ where: { token } }); }
    const handler = (req) => { find(req.query.t); p.lineItem.deleteMany({}); };
    express().post("/a", handler).post("/b", handler);`;
  expect(await outline({ ...SCHEMA, "app.ts": code })).toEqual([
    "POST /a [unknown] line_items",
    "POST /b [unknown] line_items",
  ]);
});

test("a row that is found by a secret token leaves auth unknown", async () => {
  const code = `import express from "express"; import { PrismaClient } from "@prisma/client"; const p = new PrismaClient();
    const by = (where) => { p.lineItem.findFirst({ where }); p.lineItem.deleteMany({}); };
    express().post("/a", (req) => by({ token: req.query.t })).post("/b", (req) => by({ id: req.query.t }))
      .post("/c", (req) => p.lineItem.delete({ where: { token: req.query.t } }))
      .post("/d", (req) => p.lineItem.create({ data: { token: req.query.t } }));`;
  expect(await outline({ ...SCHEMA, "app.ts": code })).toEqual([
    "POST /a [unknown] line_items",
    "POST /b line_items !unauth-write",
    "POST /c [unknown] line_items",
    "POST /d line_items !unauth-write",
  ]);
});
