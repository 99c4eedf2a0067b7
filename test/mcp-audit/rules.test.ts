import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { markdownReport } from "../../scripts/mcp-audit/report.ts";
import { RULES } from "../../scripts/mcp-audit/rules/index.ts";
import { mcpAuditSection } from "../../scripts/survey/sections/mcp-audit.ts";
import { bearings, PLUGIN_ROOT } from "../support/cli.ts";
import { readFile, snapshot } from "../support/project.ts";
import { audit, hits, servers, stdio, world } from "./support.ts";

const MCP = "work/app/.mcp.json";
const SECRET = "s3cr3tV4lue9Zq81mmVv";
const inProject = (entry) => ({ files: { [MCP]: servers({ a: entry }) } });
const forUser = (entry, rest) => ({ state: servers({ a: entry }), ...rest });
const http = (url, headers) => ({ type: "http", url, headers });
const run = (command, ...args) => ({ command, args });

test.each([
  stdio("a", { env: { API_KEY: SECRET } }),
  stdio("a", { env: { SERVICE_KEY: SECRET } }),
  stdio("a", { env: { TOKEN: `\${TOKEN:-${SECRET}}` } }),
  stdio("a", { env: { HEADERS: `{"Authorization": "Bearer ${SECRET}"}` } }),
  run("x", `ghp_${SECRET}${SECRET}`),
  run("x", "--api-key", SECRET),
  run("x", `--token=${SECRET}`),
  run("docker", "run", "-e", `DB_PASSWORD=${SECRET}`),
  run("x", "--header", `Authorization: Bearer ${SECRET}`),
  run("sh", "-c", `x --password ${SECRET}`),
  run("x", `postgres://me:${SECRET}@db/app`),
  http(`https://a.example/mcp?v=1&key=${SECRET}`),
  http("https://a.example", { "X-Api-Key": SECRET }),
  run("x", `postgres://me:a@b/${SECRET}@db/app`),
  run("x", "--dsn", `me:${SECRET}@tcp(db:3306)/app`),
  run("x", "--config", `{"apiKey": "two ${SECRET}"}`),
  run("sh", "-c", `x --password 'two ${SECRET}'`),
  stdio("a", { env: { MYSQL_PASS: "short1" } }),
  stdio("a", { env: { DATABASE: "Server=db;Pwd=short1;" } }),
])("plaintext-secret finds and hides %j", (entry) => {
  const result = audit({ ...inProject(entry), state: servers({ b: entry }) });
  expect(hits(result, "plaintext-secret").map(({ server, severity }) => [server, severity])).toEqual([
    ["a", "high"],
    ["b", "low"],
  ]);
  expect(JSON.stringify(result) + markdownReport(result)).not.toContain(SECRET);
});

test.each([
  http("https://a.example", { Authorization: "Bearer ${TOKEN}" }),
  stdio("a", {
    env: {
      API_KEY: "${API_KEY}",
      TOKEN: "$TOKEN",
      SECRET: "",
      B_TOKEN: "<your-token>",
      C_TOKEN: "YOUR_TOKEN_HERE",
      D_TOKEN: "${D:-}",
    },
  }),
  stdio("a", {
    env: {
      MAX_TOKENS: "4096",
      PROJECT_KEY: "ABC",
      PRIVATE_KEY: "~/.ssh/id",
      TOKEN_URL: "https://a.example/v2/oauth",
      USE_TOKEN: "true",
    },
  }),
  stdio("a", {
    env: {
      GOOGLE_APPLICATION_CREDENTIALS: "keys/project-1234567890.json",
      PRIVATE_KEY: "keys/dev.pem",
      GITHUB_TOKEN: "GITHUB_TOKEN",
      A_API_KEY: "dummy",
      B_API_KEY: "not-needed",
      C_API_KEY: "sk-no-key-required",
      USE_TOKEN: "always",
    },
  }),
  run("x", "--allow-secret", "read", "https://a.example:8443/@scope/name"),
  run("docker", "run", "-e", "GITHUB_TOKEN", "image"),
  run("x", "postgres://me:${PASSWORD}@db:5432/app", "--token", "--verbose"),
])("plaintext-secret leaves %j alone", (entry) => {
  expect(hits(audit(inProject(entry)), "plaintext-secret")).toEqual([]);
});

test("a short password is hidden without spoiling the rest", () => {
  expect(audit(inProject(run("server-postgres", "postgresql://postgres:postgres@db/app"))).servers[0].endpoint).toBe(
    "server-postgres postgresql://postgres:****@db/app",
  );
});

test("-p is hidden beside -u, unless it is a port", () => {
  const endpoint = (...words) => audit(inProject(run(...words))).servers[0].endpoint;
  expect(endpoint("x", "-uroot", "-phunter2")).toBe("x -uroot ****");
  expect(endpoint("x", "-u", "root", "-p", "hunter2")).toBe("x -u root -p ****");
  expect(endpoint("x", "-u", "root", "-p", "8080:80")).toBe("x -u root -p 8080:80");
});

test("npx runs the project's own copy of a dependency, unless it asks for the latest", () => {
  const count = (specifier) =>
    hits(
      audit({
        files: {
          [MCP]: servers({ a: run("npx", specifier, "mcp") }),
          "work/app/package.json": { devDependencies: { prisma: "^6" } },
        },
      }),
      "unpinned-package",
    ).length;
  expect(["prisma", "prisma@latest", "other"].map(count)).toEqual([0, 1, 1]);
});

test("a file that is never read is reported with or without its wrapper", () => {
  const result = audit({ files: { "work/app/.claude/mcp.json": { a: stdio("a"), note: { text: "x" } } } });
  expect(hits(result, "ignored-config").map(({ server }) => server)).toEqual(["a"]);
});

test("any value after a secret flag, and any value of env, stays out of the result", () => {
  const value = fc.string({ minLength: 1 }).map((text) => `Zq${text.replace(/[$%{]/g, "")}Qz`);
  const property = fc.property(
    value,
    (text) =>
      !/Zq|Qz/.test(
        JSON.stringify(
          audit({ ...forUser({ ...run("x", "--password", text, "${V}"), env: { PLAIN: text } }), env: { V: text } }),
        ),
      ),
  );
  fc.assert(property, { seed: 2, numRuns: 60 });
});

const twice = (first, second) => ({ state: servers({ a: first, b: second }) });

test.each([
  [
    "invalid-config",
    { files: { [MCP]: `{\n"mcpServers": {"a": ${SECRET}}}` } },
    { line: 2, server: null, evidence: "" },
    inProject(stdio("a")),
  ],
  [
    "invalid-config",
    { files: { [MCP]: { a: stdio("a") } } },
    { file: ".mcp.json" },
    { files: { "work/app/.gemini/settings.json": { theme: "x" } } },
  ],
  [
    "invalid-config",
    { files: { "work/app/.vscode/mcp.json": servers({}) } },
    { client: "vscode" },
    { files: { "work/app/.vscode/mcp.json": "" } },
  ],
  [
    "invalid-server",
    inProject({ url: "https://a.example" }),
    { fix: 'Set "type": "http".' },
    inProject({ type: "streamable-http", url: "https://a.example" }),
  ],
  [
    "ignored-config",
    { files: { ".claude/settings.json": servers({ a: stdio("a") }) } },
    { fix: expect.stringContaining("claude mcp add a -s user -- node a.js") },
    forUser(stdio("a")),
  ],
  [
    "ineffective-disable",
    forUser(stdio("a", { disabled: true })),
    { server: "a" },
    forUser(stdio("a", { disabled: true }), { project: { disabledMcpServers: ["a"] } }),
  ],
  [
    "ineffective-disable",
    forUser(stdio("a", { enabled: false })),
    { evidence: '"enabled": false' },
    forUser(stdio("a", { disabled: false })),
  ],
  [
    "ineffective-disable",
    { state: servers({ a: stdio("a") }, { disabledMcpServers: ["a"] }) },
    { file: "~/.claude.json" },
    forUser(stdio("a")),
  ],
  [
    "ineffective-disable",
    forUser(stdio("a"), { files: { ".claude/settings.json": { disabledMcpjsonServers: ["a"] } } }),
    { file: "~/.claude/settings.json", line: 2 },
    forUser(stdio("a"), {
      files: { ".claude/settings.json": { disabledMcpjsonServers: ["a"] }, ...inProject(stdio("a")).files },
    }),
  ],
  [
    "missing-env",
    inProject(http("${HOST}", { A: "${B}" })),
    { evidence: "${HOST} ${B}" },
    { ...inProject(run("${EMPTY}x", "${A:-b}", "$C", "${env:D}")), env: { EMPTY: "" } },
  ],
  [
    "duplicate-name",
    { ...forUser(stdio("u")), ...inProject(stdio("p")) },
    { message: expect.stringContaining("The user entry wins until") },
    { ...forUser(stdio("u")), files: { ".cursor/mcp.json": servers({ a: stdio("u") }) } },
  ],
  [
    "duplicate-endpoint",
    twice(stdio("x"), stdio("x")),
    { server: "b" },
    twice(run("x", "--token", "one111"), run("x", "--token", "two222")),
  ],
  [
    "unpinned-package",
    inProject(run("cmd", "/c", "npx", "-y", "@a/b@latest")),
    { fix: expect.stringContaining("@a/b@<version>") },
    inProject(run("npx", "-y", "-p", "@a/b@1.2.3", "b")),
  ],
  [
    "unpinned-package",
    inProject(run("/bin/uvx", "--python", "3.12", "b")),
    { server: "a" },
    twice(run("uvx", "--from", "b[x]==1.0", "b"), run("npx", "tsx", "server.ts")),
  ],
  [
    "deprecated-transport",
    inProject({ type: "sse", url: "https://a.example" }),
    { severity: "low" },
    inProject(http("https://a.example/sse")),
  ],
  [
    "always-on",
    forUser(stdio("a")),
    { severity: "info" },
    { ...forUser(http("https://a.example")), project: servers({ b: stdio("b") }) },
  ],
])("%s %#", (rule, firing, finding, nearMiss) => {
  const result = audit(firing);
  expect(hits(result, rule)).toMatchObject([finding]);
  for (const { fix } of result.findings) expect(fix).not.toMatch(/"disabled"/);
  expect(hits(audit(nearMiss), rule)).toEqual([]);
});

test("the command honours HOME and CLAUDE_CONFIG_DIR, starts nothing and changes nothing", () => {
  const starter = run("sh", "-c", "touch started");
  const { home, root } = world({
    state: servers({ unread: starter }),
    files: { "moved/.claude.json": servers({ a: starter }), [MCP]: "{" },
  });
  const before = snapshot(home);
  const env = { HOME: home, CLAUDE_CONFIG_DIR: join(home, "moved"), CODEX_HOME: "" };
  const { status, json } = bearings(["mcp-audit", "--format", "json"], { cwd: root, env });
  expect([status, schemaFaults("mcp-audit", json)]).toEqual([0, []]);
  expect(json.servers).toMatchObject([
    { name: "a", file: "~/moved/.claude.json", always_on: true, live_instances: 0, memory_bytes: 0 },
  ]);
  expect(readFile(root, json.report)).toContain("claude.ai connectors");
  expect(snapshot(home)).toEqual(before);
  expect(bearings(["mcp-audit", join(root, "gone")], { env }).status).toBe(2);
});

test("the survey's section takes the project's own files only", async () => {
  const { root } = world({
    files: {
      "work/.mcp.json": servers({ above: stdio("x") }),
      [MCP]: servers({ "<a>": stdio("${UNSET_HERE}", { disabled: true }) }),
    },
  });
  const section = await mcpAuditSection.run({ root });
  expect(section.summary).toBe("1 server in the project's files for Claude Code: 1 medium");
  expect(section.html.markup).toContain("&#60;a&#62;");
  expect((await mcpAuditSection.run({ root: world().root })).status).toBe("not-applicable");
});

test("the manual lists every rule", () => {
  const manual = readFileSync(join(PLUGIN_ROOT, "docs/mcp-audit.md"), "utf8");
  for (const { id } of RULES) expect(manual).toContain(`| \`${id}\` `);
});

test.each([
  [run("node", "./out/main.js"), true],
  [run("./bin/serve"), true],
  [run("node", "present.js"), false],
  [run("node", "${HOME}/main.js"), false],
  [run("docker", "run", "image", "/app/main.js"), false],
  [{ ...run("python3", "main.py"), cwd: "tools" }, false],
])("a note says whether %j lacks its file", (entry, isNoted) => {
  const { notes } = audit({ files: { [MCP]: servers({ a: entry }), "work/app/present.js": "" } });
  expect(notes.some((note) => note.includes("does not exist here"))).toBe(isNoted);
});
