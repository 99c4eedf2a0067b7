import { expect, test } from "vitest";
import { guardedApp, mapOf } from "./support.ts";

test("audit rows, webhooks and scheduled jobs are effects, and their near-misses are not", async () => {
  const { paths, findings } = await mapOf({
    "app.ts": guardedApp(`import { Pool } from "pg"; import cron from "node-cron"; const db = new Pool();
      app.post("/a", async () => { await db.query("insert into carts values (1)");
        await db.query("insert into audit_log values (1)");
        await fetch(process.env.SHOP_WEBHOOK_URL, { method: "POST" }); });
      app.post("/b", async () => { await db.query("delete from carts");
        await db.query("insert into audits values (1)");
        await fetch("https://example.com/orders", { method: "POST" }); });
      cron.schedule("* * * * *", function sweep() { db.query("delete from carts"); });`),
  });
  const [a, b] = paths;
  expect(a.persistence_targets[1].kind).toBe("audit-log-write");
  expect(a.downstream_effects.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    "audit-log audit_log",
    "webhook-dispatch webhook",
    "cron-followup sweep",
  ]);
  expect(b.downstream_effects).toEqual([]);
  expect(findings.filter(({ rule }) => rule === "missing-transaction").map(({ path_id }) => path_id)).toEqual([b.id]);
});
