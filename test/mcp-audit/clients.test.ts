import { join } from "node:path";
import { expect, test } from "vitest";
import { auditMcp } from "../../scripts/mcp-audit/audit.ts";
import { runGit, writeFiles } from "../support/project.ts";
import { audit, servers, statuses, stdio, world } from "./support.ts";

const MCP = "work/app/.mcp.json";
const SHARED = "work/app/.claude/settings.json";
const USER = ".claude/settings.json";
const a = servers({ a: stdio("a") });
const approveAll = { enableAllProjectMcpServers: true };

const plugin = (settings, extra) => (home) => ({
  ".claude/plugins/installed_plugins.json": {
    plugins: {
      "p@m": [{ scope: "user", installPath: join(home, "cache/2") }],
      "q@m": [{ projectPath: "/elsewhere", installPath: join(home, "cache/1") }],
    },
  },
  "cache/1/.mcp.json": { old: stdio("old") },
  "cache/2/.mcp.json": { a: stdio("a") },
  "cache/2/.claude-plugin/plugin.json": { name: "p", mcpServers: ["./more.json"] },
  "cache/2/more.json": servers({ b: stdio("${CLAUDE_PLUGIN_ROOT}/b") }),
  [USER]: { enabledPlugins: { "p@m": true } },
  [SHARED]: settings,
  ...extra,
});

test.each([
  [
    "local beats project beats user",
    { state: a, project: a, files: { [MCP]: a } },
    ["a local active", "a project shadowed", "a user shadowed"],
  ],
  ["a pending entry shadows nothing", { state: a, files: { [MCP]: a } }, ["a project pending", "a user active"]],
  [
    "an approved one does",
    { state: a, files: { [MCP]: a, [USER]: { enabledMcpjsonServers: ["a"] } } },
    ["a project active", "a user shadowed"],
  ],
  [
    "rejection beats approval",
    { state: a, project: { disabledMcpjsonServers: ["a"] }, files: { [MCP]: a, [USER]: approveAll } },
    ["a project disabled", "a user active"],
  ],
  ["an untrusted project cannot approve", { files: { [MCP]: a, [SHARED]: approveAll } }, ["a project pending"]],
  [
    "a trusted one can",
    { project: { hasTrustDialogAccepted: true }, files: { [MCP]: a, [SHARED]: approveAll } },
    ["a project active"],
  ],
  [
    "the nearest .mcp.json wins",
    { files: { [MCP]: a, "work/.mcp.json": servers({ a: stdio("x"), b: stdio("b") }) } },
    ["a project pending", "a project shadowed", "b project pending"],
  ],
  ["/mcp turns a server off", { state: a, project: { disabledMcpServers: ["a"] } }, ["a user disabled"]],
  [
    "a managed file excludes the rest",
    { state: a, files: { "etc/managed-mcp.json": servers({ m: stdio("m") }) } },
    ["m managed active", "a user disabled"],
  ],
  [
    "a denial by command",
    { state: a, files: { "etc/managed-settings.json": { deniedMcpServers: [{ serverCommand: ["node", "a.js"] }] } } },
    ["a user disabled"],
  ],
  [
    "an allow list by URL",
    {
      state: servers({ a: { type: "http", url: "https://a.ok.example/x" }, b: { type: "ws", url: "wss://b.example" } }),
      files: { [USER]: { allowedMcpServers: [{ serverUrl: "https://*.ok.example/*" }, { serverName: "b" }] } },
    },
    ["a user active", "b user disabled"],
  ],
  [
    "bad entries fail singly",
    {
      state: servers({
        a: { url: "https://a.example" },
        b: { command: "x", args: "y" },
        workspace: stdio("w"),
        c: null,
        d: stdio("d"),
      }),
    },
    ["a user invalid", "b user invalid", "workspace user invalid", "c user invalid", "d user active"],
  ],
  [
    "files that are never read",
    { files: { [USER]: a, [SHARED]: a, ".claude/mcp.json": a, "work/app/.claude/.mcp.json": a } },
    ["a user ignored", "a project ignored", "a user ignored", "a project ignored"],
  ],
  ["a plugin's servers", { files: plugin({}) }, ["plugin:p:a plugin active", "plugin:p:b plugin active"]],
  [
    "a plugin's twin is dropped",
    { state: servers({ mine: stdio("a", { env: { X: "1" } }) }), files: plugin({}) },
    ["mine user active", "plugin:p:a plugin shadowed", "plugin:p:b plugin active"],
  ],
  [
    "a plugin that the project turns off",
    { files: plugin({ enabledPlugins: { "p@m": false } }) },
    ["plugin:p:a plugin disabled", "plugin:p:b plugin disabled"],
  ],
])("%s", (_, options, expected) => {
  expect(statuses(audit(options))).toEqual(expected);
});

test("below the git root, its state and local settings count and its shared settings do not", () => {
  const { root, machine } = world({
    project: servers({ l: stdio("l") }),
    files: { [MCP]: servers({ a: stdio("a"), b: stdio("b") }), [SHARED]: { disabledMcpjsonServers: ["a"] } },
  });
  runGit(root, "init", "-q");
  writeFiles(root, { "sub/x": "", ".claude/settings.local.json": { disabledMcpjsonServers: ["b"] } });
  const result = auditMcp(join(root, "sub"), machine);
  expect(statuses(result)).toEqual(["l local active", "a project pending", "b project disabled"]);
  expect(result.servers[1]).toMatchObject({ file: "~/work/app/.mcp.json", line: 3 });
});

test("run in the home folder, no file counts twice", () => {
  const { home, machine } = world({ files: { [USER]: a, ".cursor/mcp.json": a } });
  expect(statuses(auditMcp(home, machine))).toEqual(["a user ignored", "a user active"]);
});

test("the five other clients, which never shadow one another", () => {
  const { servers: rows, findings } = audit({
    platform: "darwin",
    files: {
      "Library/Application Support/Claude/claude_desktop_config.json": a,
      ".cursor/mcp.json": a,
      "work/app/.cursor/mcp.json": servers({ a: { url: "https://a.example" } }),
      "work/app/.vscode/mcp.json": '{\n// ours\n"servers": {"a": {"command": "x", "env": {"TOKEN": "${input:t}"},},}}',
      ".codex/config.toml":
        'model = "x"\n[mcp_servers."a.b"]\ncommand = "x"\n[mcp_servers.c]\nurl = "https://c.example"\nbearer_token_env_var = "C_TOKEN"\nenabled = false\n',
      "work/app/.gemini/settings.json": servers(
        { a: { httpUrl: "https://a.example" }, b: { url: "https://b.example" }, c: stdio("c") },
        { mcp: { excluded: ["c"] } },
      ),
    },
  });
  expect(
    rows.map(({ client, name, line, transport, status }) => [client, name, line, transport, status].join(" ")),
  ).toEqual([
    "claude-desktop a 3 stdio active",
    "cursor a 3 http active",
    "cursor a 3 stdio shadowed",
    "vscode a 3 stdio active",
    "codex a.b 2 stdio active",
    "codex c 4 http disabled",
    "gemini a 3 http active",
    "gemini b 6 sse active",
    "gemini c 9 stdio disabled",
  ]);
  expect(findings.map(({ rule }) => rule).sort()).toEqual([
    "always-on",
    "always-on",
    "deprecated-transport",
    "duplicate-name",
  ]);
});
