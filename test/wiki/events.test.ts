import { describe, expect, test } from "vitest";
import { initWiki } from "../../scripts/wiki/init.ts";
import { listenOnLoopback } from "../client/mock-model.ts";
import { makeProject, readFile, snapshot, writeFiles } from "../support/project.ts";
import { daysAgo, hook, makeWiki, page, rulesIn, writeCall } from "./support.ts";

const overdueAction = page("Sign the lease", "", { status: "pending", target_close_date: daysAgo(3) });

function write(root, path, content = "") {
  writeFiles(root, { [path]: content });
  return hook(root, "PostToolUse", writeCall(root, path, content));
}

const promptHits = async (root, prompt, fields) =>
  (await hook(root, "UserPromptSubmit", { prompt, ...fields })).context?.match(/(?<=^- \.memex\/)[^:]+/gm) ?? [];

describe("SessionStart", () => {
  test("gives the index, the latest entries and overdue actions, within its limit", async () => {
    const many = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");
    const root = makeWiki({
      "index.md": `# Index\n## Topics\n${many(500, (at) => `- [Page ${at}](notes/p${at}.md)`)}\n## Notes\n- one\n`,
      "log.md": many(9, (at) => `## [2026-01-01] ingest | source-${at}\n${"long ".repeat(900)}`),
      ".project-owner-actions/lease.md": overdueAction,
      ".project-owner-actions/paid.md": overdueAction.replace("pending", "done"),
    });
    const { context } = await hook(root, "SessionStart");
    expect(context.length).toBeLessThanOrEqual(6000);
    expect(context).toMatch(/\[Page 0\].*Topics \(500\), Notes \(1\).*source-4.*source-8.*lease\.md/s);
    expect(context).not.toMatch(/source-3|paid\.md|Page 499/);
  });

  test("checks for an update only if asked, once a day, and is silent on failure", async () => {
    let requests = 0;
    const server = await listenOnLoopback((request, response) => {
      requests++;
      if (request.url === "/broken") response.writeHead(500).end();
      else response.end(JSON.stringify({ tag_name: "v99.0.0", html_url: "https://example.com/99" }));
    });
    const wikiAsking = (path, updateCheck) =>
      makeWiki({}, { updateCheckUrl: server.url + path, hookEvents: { sessionStart: { updateCheck } } });
    await hook(wikiAsking("/", false), "SessionStart");
    expect(requests).toBe(0);
    const root = wikiAsking("/", true);
    await hook(root, "SessionStart");
    expect((await hook(root, "SessionStart")).systemMessage).toMatch(/99\.0\.0.*example\.com\/99/);
    expect(requests).toBe(1);
    expect((await hook(wikiAsking("/broken", true), "SessionStart")).systemMessage).toBe("");
    server.close();
  });
});

describe("UserPromptSubmit", () => {
  const pages = {
    "notes/ja.md": page("請求", "消費税計算は月末に行います。"),
    "notes/ru.md": page("Платежи", "Возвраты обрабатываются вручную."),
    "notes/ci.md": page("Pipelines", "The CI job resets the db."),
    ...Object.fromEntries(
      Array.from({ length: 12 }, (_, at) => [`notes/n${at}.md`, page(`N${at}`, "The platform has a fix.")]),
    ),
  };

  test.each([
    ["消費税について教えて", ["notes/ja.md"]],
    ["как работает возврат?", ["notes/ru.md"]],
    ["CI db", ["notes/ci.md"]],
    ["/bearings:pipelines platform", []],
    ["what about the platform", []],
    ["does the platform reset things", ["notes/ci.md"]],
  ])("%s brings %j", async (prompt, hits) => {
    expect(await promptHits(makeWiki(pages), prompt)).toEqual(hits);
  });

  test.each([
    ["hmm, that seems odd", []],
    ["sorry, my mistake", []],
    ["keep it brief", []],
    ["the odd mistake", ["notes/ledger.md"]],
    ["that rounding seems odd", ["notes/ledger.md"]],
    ["what are my options", ["notes/options.md"]],
  ])("general English needs a second word or a page's name: %s", async (prompt, hits) => {
    const root = makeWiki({
      ...pages,
      "notes/ledger.md": page("Ledger", "An odd total is a rounding mistake."),
      "notes/options.md": page("Options", "In brief, they vest."),
    });
    expect(await promptHits(root, prompt)).toEqual(hits);
  });

  test("a stray request brings no rule page", async () => {
    const root = makeProject();
    await initWiki(root, { profile: "engineering-ops" });
    for (const prompt of ["fix the typo", "commit and push the code", "why does this section fail"]) {
      expect(await promptHits(root, prompt)).toEqual([]);
    }
    expect(await promptHits(root, "write a migration")).toEqual([".rules/migrations.md"]);
  });

  test("a page comes once in a session, until it compacts", async () => {
    const root = makeWiki(pages);
    expect(await promptHits(root, "CI db")).toHaveLength(1);
    expect(await promptHits(root, "CI db")).toHaveLength(0);
    expect(await promptHits(root, "CI db", { session_id: "two" })).toHaveLength(1);
    await hook(root, "PreCompact");
    expect(await promptHits(root, "CI db")).toHaveLength(1);
  });

  test("a page just written is found, and zero pages turns it off", async () => {
    const root = makeWiki(pages);
    await hook(root, "SessionStart");
    await write(root, ".memex/notes/ci.md", page("Pipelines", "Now on Buildkite."));
    expect(await promptHits(root, "CI db")).toEqual([]);
    expect(await promptHits(root, "buildkite")).toEqual(["notes/ci.md"]);
    expect(await promptHits(makeWiki(pages, { search: { maxContextPages: 0 } }), "CI db")).toEqual([]);
  });
});

describe("PostToolUse", () => {
  const text = page("Café hours", "Opens at nine. Closes late.", { slug: "hours", type: "note" });

  test("gives the section and entry of a page that is not in the index", async () => {
    const { context } = await write(makeWiki(), ".memex/notes/café.md", text);
    expect(context).toMatch(/"## Notes".*\n- \[Café hours\]\(notes\/café\.md\) — Opens at nine\.\n/);
  });

  test.each([
    ["- [x](./notes/caf%C3%A9)", true],
    ["See [[hours|when]].", true],
    ["- [`x`](<notes/café.md>)\n```\ncode\n```", true],
    ["```\n- [x](notes/café.md)\n```", false],
    ["<!--\n[[hours]]\n-->", false],
    ["`[[hours]]` and [x](other/café.md)", false],
  ])("an index of %j lists it: %s", async (index, isListed) => {
    expect((await write(makeWiki({ "index.md": index }), ".memex/notes/café.md", text)).context === undefined).toBe(
      isListed,
    );
  });

  test.each(["README.md", "log.md", "raw/a.md", ".rules/a.md", "notes/a.png", "../src/a.md"])(
    "%s needs no entry",
    async (path) => {
      expect(await write(makeWiki(), `.memex/${path}`, text)).toEqual({});
    },
  );
});

describe("the end of a turn and of a session", () => {
  const codeToDocMapping = [{ codePattern: "src/*/", requiresDoc: "notes/{1}.md" }];

  test("one write and five Stops give one entry and one reminder", async () => {
    const root = makeWiki();
    await write(root, ".memex/notes/a.md", "TODO: ask\n");
    const replies = [];
    for (const stop_hook_active of [true, false, true, false, false])
      replies.push(await hook(root, "Stop", { stop_hook_active }));
    expect(replies.map(({ context }) => rulesIn(context))).toEqual([[], ["inline-todo"], [], [], []]);
    expect(readFile(root, ".memex/log.md")).toBe(
      `# Log\n\n## [${daysAgo(0)}] session | 1 write(s); touched: .memex/notes/a.md\n`,
    );
  });

  test("reports stale pages, loose ends and overdue actions, and none of their near misses", async () => {
    const root = makeWiki(
      {
        "notes/pay.md": page("Pay", "", { updated: daysAgo(2) }),
        "notes/mail.md": page("Mail"),
        ".project-owner-actions/lease.md": overdueAction,
      },
      { codeToDocMapping },
    );
    for (const path of ["src/pay/a.ts", "src/mail/a.ts"]) await write(root, path, "// TODO");
    const body =
      "Awaiting legal approval.\n\n`TODO` in TODO.md needs a signature header.\n\n## Open questions\n\nTBD\n";
    await write(root, ".memex/notes/b.md", body);
    const { context } = await hook(root, "Stop");
    expect(rulesIn(context)).toEqual(["stale", "waits-on-person", "action-overdue"]);
    expect(context.match(/^- \S+/gm)).toEqual([
      "- .memex/notes/pay.md",
      "- .memex/notes/b.md:1:",
      "- .memex/.project-owner-actions/lease.md:",
    ]);
  });

  test("a session that only reads logs nothing and ends in peace", async () => {
    const root = makeWiki({ ".project-owner-actions/lease.md": overdueAction });
    await hook(root, "SessionStart");
    expect((await hook(root, "Stop")).context).toBe("");
    await hook(root, "SessionEnd", { reason: "other" });
    expect(readFile(root, ".memex/log.md")).toBe("# Log\n");
  });

  test("a session that wrote leaves a snapshot and a closing entry, unless switched off", async () => {
    const run = async (root) => {
      await write(root, "src/a.ts");
      for (const name of ["PreCompact", "Stop", "SessionEnd"]) await hook(root, name, { reason: "clear" });
      return snapshot(root);
    };
    const files = await run(makeWiki());
    expect(files[".memex/.state/sessions/one.md"]).toContain("`src/a.ts`");
    expect(files[".memex/log.md"]).toMatch(/session \| 1 write\(s\)\n\n.*session-end \| reason: clear\n$/);
    const quiet = await run(
      makeWiki({}, { hookEvents: { stop: { appendLog: false }, preCompact: { snapshot: false } } }),
    );
    expect([quiet[".memex/.state/sessions/one.md"], quiet[".memex/log.md"]]).toEqual([undefined, "# Log\n"]);
  });
});
