import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { mapMarkdown } from "../../scripts/write-paths/report/markdown.ts";
import { mapOf, npm } from "./support.ts";

const definer = (name, returns, body) =>
  `create function ${name}() returns ${returns} language plpgsql security definer as $$ begin ${body}; end $$;`;
const BASE = {
  ...npm("next", "@supabase/supabase-js"),
  "supabase/migrations/1.sql": `create table notes (id int); create table tags (id int);
    alter table notes enable row level security; create policy own on notes using (true);
    ${definer("wipe", "void", "delete from notes")}
    ${definer("closed", "void", "delete from notes")}
    revoke execute on function closed() from public, anon, authenticated;
    ${definer("reads", "void", "perform 1")}
    ${definer("fired", "trigger", "delete from tags; return null")}`,
  "db.ts": `import { createClient } from "@supabase/supabase-js";
    export const db = createClient("u", process.env.ANON_KEY), admin = createClient("u", process.env.SERVICE_ROLE_KEY);`,
};
const route = (body) => `import { db, admin } from "../../db"; export async function POST(req) { ${body} }`;

test("writes that no entry reaches are listed, warned of, and lower the score", async () => {
  const map = await mapOf({
    ...BASE,
    "app/a/route.ts": route(`await db.from("notes").insert({});`),
    "store.ts": `import { db } from "./db";
      export const addTag = () => db.from("tags").insert({});
      export const forgotten = () => db.from("notes").delete();
      export const near = (seen) => { new Set(Array.from(seen)).delete(1); return db.from("notes").select(); };`,
    "app/page.tsx": `import { addTag } from "../store"; export default function Page({ client }) {
      const notes = client.from("notes"); return <a onClick={() => notes.update({})} onBlur={addTag} />; }`,
  });
  expect(map.unreached_writes.map((each) => [each.function, each.target, each.unused])).toEqual([
    ["Page", "notes", false],
    ["addTag", "tags", false],
    ["forgotten", "notes", true],
  ]);
  expect(map.completeness).toMatchObject({ overall: 33, gaps: ["2 writes that no entry reaches"] });
  expect(map.warnings[0].message).toContain("no entry reaches 2 Supabase writes");
  expect(map.findings.filter(({ rule }) => rule === "missing-rls")).toMatchObject([
    { file: "store.ts", path_id: null },
  ]);
  expect(mapMarkdown(map)).toContain("Writes that no entry reaches (3)");
  expect(schemaFaults("write-paths", { schema_version: 1, ...map })).toEqual([]);
});

test("policies are not credited to the service role or a SECURITY DEFINER function", async () => {
  const map = await mapOf({
    ...BASE,
    "app/a/route.ts": route(`await db.from("notes").insert({});`),
    "app/b/route.ts": route(`await admin.from("notes").insert({});`),
    "app/c/route.ts": route(`await db.rpc("wipe");`),
  });
  expect(map.paths.map(({ auth, persistence_targets: [first] }) => [auth.rls_policies, first.bypasses_rls])).toEqual([
    [["own"], undefined],
    [[], "service-role"],
    [[], "security-definer"],
  ]);
  expect(map.definer_functions).toMatchObject([{ name: "wipe", writes: ["notes"], reads_caller: false }]);
  expect(map.completeness.overall).toBe(100);
  expect(mapMarkdown(map)).toContain("app/a/route.ts");
  expect(mapMarkdown(map)).not.toMatch(/participant.* as POST$/m);
});

test("a switch on the body is no validator", async () => {
  const { paths } = await mapOf({
    ...BASE,
    "app/a/route.ts": route(`const { kind } = await req.json();
      switch (kind) { case "a": break; default: return new Response("", { status: 400 }); } await db.from("notes").insert({});`),
    "app/b/route.ts": route(
      `const { a, b } = await req.json(); if (!a || !b) return; await db.from("notes").insert({});`,
    ),
  });
  expect(paths.map(({ validator }) => validator?.lib)).toEqual([undefined, "manual"]);
});

test("form actions, password resets and broadcast listeners are paths", async () => {
  const map = await mapOf({
    ...BASE,
    "app/account/actions.ts": `"use server"; import { db } from "../../db";
      export async function reset() { await db.auth.resetPasswordForEmail("a"); }
      export async function resetAll() { await db.from("notes").delete(); }`,
    "app/account/page.tsx": `import { reset, resetAll } from "./actions";
      export default () => <form action={reset}><Menu action={resetAll} /></form>;`,
    "live.ts": `import { db } from "./db"; export function listen() { db.channel("room")
      .on("broadcast", { event: "note" }, ({ payload }) => db.from("notes").insert({ id: payload.id }))
      .on("presence", { event: "sync" }, () => {}); }`,
  });
  expect(map.paths.map(({ entry, persistence_targets: [first] }) => [entry.type, entry.route, first.target])).toEqual([
    ["next-form-action", null, "supabase-auth"],
    ["next-server-action", null, "notes"],
    ["realtime-broadcast-write", "room:note", "notes"],
  ]);
  expect(map.unreached_writes).toEqual([]);
  expect(mapMarkdown(map)).toContain("**account**: `reset`, `resetAll`");
});

test("a project with no server shows its writes, and the ignore file can hide them", async () => {
  const files = {
    ...BASE,
    ...npm("@supabase/supabase-js"),
    "seed.ts": `import { db } from "./db"; db.from("tags").insert({});`,
  };
  expect(await mapOf(files)).toMatchObject({
    paths: [],
    findings: [{ rule: "missing-rls" }],
    completeness: { overall: 0 },
  });
  expect(await mapOf({ ...files, ".write-path-ignore": "seed.ts # sample data" })).toMatchObject({
    unreached_writes: [],
    findings: [],
    warnings: [],
    suppressed: [{ pattern: "seed.ts" }],
    completeness: { overall: 100 },
  });
});
