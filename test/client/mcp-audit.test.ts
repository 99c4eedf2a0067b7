import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { auditMcp } from "../../scripts/mcp-audit/audit.ts";
import { makeProject, runGit, writeFiles } from "../support/project.ts";
import { claude, clientHome, session } from "./claude.ts";
import { bash } from "./mock-model.ts";

// Leaves a file named by its argument, and answers just enough to count as connected.
const STUB = `cd "$(dirname "$0")"; touch "started/$1"
while read -r line; do
  id=$(printf %s "$line" | sed -nE 's/.*"id":("[^"]*"|[0-9]+).*/\\1/p')
  case "$line" in
    *'"method":"initialize"'*) echo '{"jsonrpc":"2.0","id":'$id',"result":{"protocolVersion":"2025-06-18","capabilities":{},"serverInfo":{"name":"stub","version":"1"}}}';;
    *) [ -z "$id" ] || echo '{"jsonrpc":"2.0","id":'$id',"error":{"code":-32601,"message":"no"}}';;
  esac
done`;

function setUp() {
  const [home, folder] = [clientHome(), makeProject({ "stub.sh": STUB, "app/README": "" })];
  const cwd = join(folder, "app");
  runGit(cwd, "init", "-q");
  const stub = (label, fields) => ({ command: "sh", args: [join(folder, "stub.sh"), label], ...fields });
  const machine = {
    home,
    env: { CLAUDE_CONFIG_DIR: join(home, ".claude") },
    platform: process.platform,
    managedFolder: join(home, "etc"),
    processes: () => [],
  };
  const audit = () => auditMcp(cwd, machine);
  const client = async (...args) => {
    const run = await claude(args, { cwd, home });
    expect(run.status, run.stdout + run.stderr).toBe(0);
  };
  /** Our active set must be the stubs that the client's `mcp list` really starts. */
  const expectAgreement = async (labels) => {
    rmSync(join(folder, "started"), { recursive: true, force: true });
    writeFiles(folder, { "started/.keep": "" });
    const ours = audit()
      .servers.filter(({ status }) => status === "active")
      .map(({ endpoint }) => endpoint.split(" ").at(-1));
    await client("mcp", "list");
    const started = readdirSync(join(folder, "started")).filter((name) => name !== ".keep");
    expect(ours.sort()).toEqual(started.sort());
    expect(started).toEqual(labels.toSorted());
  };
  return { home, folder, cwd, stub, audit, client, expectAgreement };
}

test("the active set is what the real client starts", async () => {
  const { home, folder, cwd, stub, client, expectAgreement } = setUp();
  const each = (scope, ...names) => Object.fromEntries(names.map((name) => [name, stub(`${scope}-${name}`)]));
  const names = ["on", "off", "unlisted"];
  writeFiles(folder, {
    ".mcp.json": { mcpServers: each("above", "far", "approved") },
    "app/.mcp.json": `\ufeff${JSON.stringify({ mcpServers: { ...each("project", "all", "approved", "pending", "rejected"), broken: { command: "sh", args: "x" } } })}`,
    "app/.claude/settings.json": {
      enabledMcpjsonServers: ["all", "approved", "far", "rejected", "broken"],
      mcpServers: each("settings", "stray"),
    },
    "app/.claude/settings.local.json": { disabledMcpjsonServers: ["rejected", "plain"] },
    "app/.claude/mcp.json": { mcpServers: each("stray", "file") },
    "market/.claude-plugin/marketplace.json": {
      name: "m",
      owner: { name: "Tests" },
      plugins: names.map((name) => ({ name, source: `./${name}` })),
    },
    ...Object.fromEntries(
      names.map((name) => [
        `market/${name}/.claude-plugin/plugin.json`,
        { name, version: "1.0.0", mcpServers: each(name, "inline") },
      ]),
    ),
  });
  await client("plugin", "marketplace", "add", join(folder, "market"));
  for (const name of names) await client("plugin", "install", `${name}@m`);
  // Written after the install, so only a reader of the marketplace's own folder sees it.
  writeFiles(folder, { "market/on/.mcp.json": { ...each("on", "file", "muted"), twin: stub("user-plain") } });
  const merged = (path, fields) => ({ [path]: { ...JSON.parse(readFileSync(join(home, path), "utf8")), ...fields } });
  writeFiles(home, {
    ...merged(".claude/.claude.json", {
      mcpServers: {
        ...each("user", "all", "approved", "pending", "rejected", "broken", "plain", "muted", "denied", "workspace"),
        flagged: stub("user-flagged", { disabled: true }),
      },
      disabledMcpServers: ["plain"],
      projects: {
        [cwd]: {
          hasTrustDialogAccepted: true,
          mcpServers: each("local", "all", "quiet"),
          disabledMcpServers: ["muted", "quiet", "plugin:on:muted"],
        },
      },
    }),
    ...merged(".claude/settings.json", {
      enabledPlugins: { "on@m": true, "off@m": false },
      deniedMcpServers: [{ serverName: "denied" }],
    }),
  });
  const userLabels = ["pending", "rejected", "broken", "plain", "flagged"].map((name) => `user-${name}`);
  await expectAgreement(["local-all", "project-approved", "above-far", "on-inline", "on-file", ...userLabels]);

  writeFiles(home, merged(".claude/settings.json", { allowedMcpServers: [{ serverName: "flagged" }] }));
  await expectAgreement(["user-flagged"]);
});

test("the commands in the fixes work in the real client", async () => {
  const { home, cwd, stub, audit, client, expectAgreement } = setUp();
  writeFiles(home, {
    ".claude/.claude.json": {
      // In a folder that is not trusted, `mcp list` leaves user servers unchecked.
      projects: { [cwd]: { hasTrustDialogAccepted: true } },
      mcpServers: { flagged: stub("flagged", { disabled: true }), wide: stub("wide", { env: { LEVEL: "1" } }) },
    },
    ".claude/settings.json": { mcpServers: { stray: stub("stray") } },
  });
  const { findings } = audit();
  for (const [rule, server] of [
    ["ignored-config", "stray"],
    ["ineffective-disable", "flagged"],
    ["always-on", "wide"],
  ]) {
    const { fix } = findings.find((finding) => finding.rule === rule && finding.server === server);
    for (const [, line] of fix.matchAll(/`claude ([^`]+)`/g)) await client(...line.replaceAll("'", "").split(" "));
  }
  await expectAgreement(["stray", "wide"]);
  expect(audit().servers.find(({ name }) => name === "wide")).toMatchObject({ scope: "local", always_on: false });
});

test("the skill runs without a prompt, and no secret reaches the model", async () => {
  const cwd = makeProject({
    ".cursor/mcp.json": { mcpServers: { db: { command: "db", env: { DB_PASSWORD: "Zq81mmVv02LkPp77" } } } },
  });
  const run = await session({ cwd, prompt: "/bearings:mcp-audit", turns: [bash("bearings mcp-audit --format json")] });
  expect(run.denials).toEqual([]);
  expect(run.requests[0]).toContain("Do not open the configuration files");
  expect(JSON.parse(run.toolResults[0].text).findings).toMatchObject([{ rule: "plaintext-secret", server: "db" }]);
  expect(run.requests.join()).not.toContain("Zq81mm");
  expect(existsSync(join(cwd, ".bearings/mcp-audit.md"))).toBe(true);
});
