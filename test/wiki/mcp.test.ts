import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, test } from "vitest";
import { LAUNCHER } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";
import { makeWiki, page } from "./support.ts";

test("the server searches the wiki of its working folder, and says when a project has none", async () => {
  const client = new Client({ name: "test", version: "1" });
  const cwd = makeWiki({ "notes/a.md": page("Ledger"), "notes/b.md": page("Other") });
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [LAUNCHER, "mcp"], cwd }));
  const search = (input) => client.callTool({ name: "wiki_search", arguments: { query: "ledger", ...input } });
  try {
    expect(JSON.parse((await search()).content[0].text).results).toMatchObject([{ path: ".memex/notes/a.md" }]);
    expect(await search({ project_path: makeProject() })).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining("no wiki here") }],
    });
  } finally {
    await client.close();
  }
});
