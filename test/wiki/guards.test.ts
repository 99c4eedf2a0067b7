import { describe, expect, test } from "vitest";
import { linkTo, makeProject, writeFiles } from "../support/project.ts";
import { blockedBy, CONFIG, editCall, hook, makeWiki, page, rulesIn, writeCall } from "./support.ts";

const GOOD = page("Billing");

describe("placement", () => {
  const root = makeWiki(
    { "topics/billing/README.md": GOOD, "Old Stuff/Bad Name.md": "old", "notes/caf\u00e9.md": "" },
    { datedFolders: { paths: ["raw/entries"] } },
  );
  test.each([
    ["notes/retry-policy.md", []],
    ["notes/請求-処理.md", []],
    ["notes/การชำระเงิน.md", []],
    ["notes/.draft", []],
    ["notes/CHANGELOG.md", []],
    ["topics/billing/deep/more.md", []],
    ["raw/entries/29022024-2359/entry.md", []],
    ["Old Stuff/Bad Name.md", []],
    [".audits/01012026-0900/lint-report.md", []],
    [".inbox/2026-01-01T09-00-00Z/INBOX.md", []],
    [".project-owner-actions/sign-the-lease.md", []],
    ["next-session.md", []],
    ["junk/x.md", ["top-level"]],
    ["notes/../junk/x.md", ["top-level"]],
    ["notes/Retry_Policy.md", ["name"]],
    ["notes/a--b.md", ["name"]],
    ["notes/Платежи.md", ["name"]],
    ["notes/chart.PNG", ["name"]],
    ["notes/cafe\u0301.md", ["name"]],
    ["raw/entries/29022025-1200/entry.md", ["dated-folder"]],
    ["raw/entries/01012025-1260/entry.md", ["dated-folder"]],
    ["raw/entries/today.md", ["dated-folder"]],
    ["topics/refunds/notes.md", ["readme-first"]],
    ["Junk/x.md", ["top-level", "name"]],
  ])("%s: %j", async (path, rules) => {
    expect(await blockedBy(root, `.memex/${path}`, "text")).toEqual(rules);
  });

  test("a reason says how to mend the fault", async () => {
    const { block } = await hook(root, "PreToolUse", writeCall(root, ".memex/notes/RetryPolicy.MD"));
    expect(block).toContain('Name it "retry-policy.md"');
  });

  test("naming settings replace the kebab rule", async () => {
    const ascii = makeWiki({}, { naming: { asciiOnly: true } });
    expect(await blockedBy(ascii, ".memex/notes/請求.md")).toEqual(["name"]);
    const custom = makeWiki({}, { naming: { filePattern: "^ADR-\\d+\\.md$" } });
    expect(await blockedBy(custom, ".memex/notes/ADR-7.md")).toEqual([]);
    expect(await blockedBy(custom, ".memex/notes/seven.md")).toEqual(["name"]);
  });

  test("only the real root is the wiki, however it is reached", async () => {
    const docs = makeWiki({ "../shortcut": linkTo("docs") }, { root: "docs" });
    expect(await blockedBy(docs, "packages/app/docs/Any Name.md")).toEqual([]);
    expect(await blockedBy(docs, "docs-old/Any Name.md")).toEqual([]);
    expect(await blockedBy(docs, "shortcut/junk/x.md")).toEqual(["top-level"]);
    expect(await blockedBy(makeProject({ in: linkTo(`${docs}/docs`) }), "in/junk/x.md")).toEqual(["top-level"]);
  });

  test.each([
    ["with a byte-order mark", { "memex.config.json": `\ufeff${JSON.stringify(CONFIG)}`, ".memex/index.md": "" }],
    ["inside .memex", { ".memex/memex.config.json": CONFIG }],
  ])("a config %s is in force", async (_, files) => {
    expect(await blockedBy(makeProject(files), ".memex/junk/x.md")).toEqual(["top-level"]);
  });

  test("a guard can be set to warn, or off", async () => {
    const lax = makeWiki({}, { guards: { "top-level": "warn", name: "off" } });
    const reply = await hook(lax, "PreToolUse", writeCall(lax, ".memex/Junk/x.md"));
    expect([reply.block, rulesIn(reply.context)]).toEqual([undefined, ["top-level"]]);
  });
});

describe("frontmatter", () => {
  const path = ".memex/topics/new/README.md";
  const root = makeWiki({
    "topics/billing/README.md": GOOD.replaceAll("\n", "\r\n"),
    "topics/old/README.md": page("Old", "Text.", { created: null }),
  });

  test.each([
    ["a byte-order mark", `\ufeff${GOOD}`],
    ["a YAML comment", GOOD.replace("status: active", "# state\nstatus: active # for now")],
    ["a list value", page("A", "", { tags: "\n  - one\n  - two", type: "[topic, note]" })],
    ["a nested type", page("A", "", { source: "\n  type: book" })],
    ["a colon in the title", page("Billing: retries", "", { slug: "a" })],
    ["CRLF", GOOD.replaceAll("\n", "\r\n")],
    ["nothing after the closing rule", GOOD.replace(/---\n\n.*/s, "---")],
  ])("a page with %s passes", async (_, content) => {
    expect(await blockedBy(root, path, content)).toEqual([]);
  });

  test("a bad page is blocked before it is written, with every fault named", async () => {
    const { block } = await hook(
      root,
      "PreToolUse",
      writeCall(root, path, page("A", "", { slug: '""', status: "wip" })),
    );
    expect(block).toMatch(/lacks slug and has status "wip".*"slug: new".*draft, active, deprecated/);
  });

  test("an Edit is judged by its result", async () => {
    const edit = (...change) => hook(root, "PreToolUse", editCall(root, ".memex/topics/billing/README.md", ...change));
    expect(rulesIn((await edit("topic\nstatus: active", "topic")).block)).toEqual(["frontmatter"]);
    expect(rulesIn((await edit("active", "$&")).block)).toEqual(["frontmatter"]);
    expect((await edit("active", "draft")).block).toBeUndefined();
    expect((await edit("not in the file", "")).block).toBeUndefined();
  });

  test("a fault that the page had only warns, and a new one blocks", async () => {
    const edit = (...change) => hook(root, "PreToolUse", editCall(root, ".memex/topics/old/README.md", ...change));
    const kept = await edit("Text.", "More.");
    expect([kept.block, rulesIn(kept.context)]).toEqual([undefined, ["frontmatter"]]);
    expect(rulesIn((await edit("active", "wip")).block)).toEqual(["frontmatter"]);
  });

  test("questions are exempt from the enums, and sources from all of it", async () => {
    const wide = makeWiki({}, { frontmatter: { ...CONFIG.frontmatter, appliesTo: ["**/*.md"] } });
    const question = page("Why", "", { type: "open-question", status: "open" });
    expect(await blockedBy(wide, ".memex/.open-questions/why.md", question)).toEqual([]);
    expect(await blockedBy(wide, ".memex/notes/why.md", question)).toEqual(["frontmatter"]);
    expect(await blockedBy(wide, ".memex/raw/README.md", "Bare.")).toEqual([]);
  });
});

test("the log only grows, and sources never change", async () => {
  const root = makeWiki({ "log.md": "# Log\r\nold\r\n", "raw/a.md": "source", "raw/b.pdf": Buffer.from([0, 1, 0, 0]) });
  expect(await blockedBy(root, ".memex/log.md", "# Log\nold\nnew\n")).toEqual([]);
  expect(await blockedBy(root, ".memex/log.md", "# Log\nnew\n")).toEqual(["log-append-only"]);
  expect(await blockedBy(root, ".memex/raw/a.md", "changed")).toEqual(["raw-immutable"]);
  expect(await blockedBy(root, ".memex/raw/b.pdf", "changed")).toEqual(["raw-immutable"]);
  expect(await blockedBy(root, ".memex/raw/c.md", "new")).toEqual([]);
});

test("a lock holds exactly its path or folder", async () => {
  const root = makeWiki({}, { autopilot: { locked_paths: [".github/", "./docs/charter.md"] } });
  for (const path of [".github/ci.yml", "docs/charter.md"])
    expect(await blockedBy(root, path)).toEqual(["locked-path"]);
  for (const path of ["github/ci.yml", "docs/charter.md.bak"]) expect(await blockedBy(root, path)).toEqual([]);
});

describe("mapped code", () => {
  const mapping = { codePattern: "services/*/", requiresDoc: "topics/{1}/README.md OR notes/{1}.md" };

  test("warn-then-block counts by session and capture", async () => {
    const root = makeWiki({}, { codeToDocMapping: [mapping] });
    const write = (path, session_id) => hook(root, "PreToolUse", { ...writeCall(root, path), session_id });
    expect((await write("services/pay/a.ts", "one")).context).toContain(".memex/topics/pay/README.md");
    expect(rulesIn((await write("services/pay/b.ts", "one")).block)).toEqual(["doc-required"]);
    expect((await write("services/mail/a.ts", "one")).block).toBeUndefined();
    expect((await write("services/pay/b.ts", "two")).block).toBeUndefined();
  });

  test("a block mapping is satisfied by any of its pages, under a name that the guards allow", async () => {
    const root = makeWiki({}, { codeToDocMapping: [{ ...mapping, severity: "block" }] });
    expect(await blockedBy(root, "services/pay/a.ts")).toEqual(["doc-required"]);
    writeFiles(root, { ".memex/notes/pay.md": "", ".memex/notes/user-mail.md": "" });
    expect(await blockedBy(root, "services/pay/a.ts")).toEqual([]);
    expect(await blockedBy(root, "services/UserMail/a.ts")).toEqual([]);
  });

  test("a prose mapping wants a comment or a mention", async () => {
    const codeToDocMapping = [{ codePattern: "db/*.sql", requiresDoc: "ANY page referencing it", severity: "block" }];
    const root = makeWiki(
      { "notes/db.md": "See add_users and add_orders_index.", "../db/0_old.sql": "" },
      { codeToDocMapping },
    );
    expect(await blockedBy(root, "db/0_old.sql")).toEqual([]);
    expect(await blockedBy(root, "db/1_add_users.sql")).toEqual([]);
    expect(await blockedBy(root, "db/2_add_orders.sql")).toEqual(["doc-link"]);
    expect(await blockedBy(root, "db/2_add_orders.sql", "-- Doc: .memex/notes/db.md")).toEqual([]);
    expect(await blockedBy(root, "db/2_add_orders.sql", "-- Doc: .memex/notes/gone.md")).toEqual(["doc-link"]);
  });
});
