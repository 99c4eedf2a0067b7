import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test } from "vitest";
import { auditMcp } from "../../scripts/mcp-audit/audit.ts";
import { ProcessIndex } from "../../scripts/mcp-audit/processes/match.ts";
import { readProcessTable } from "../../scripts/mcp-audit/processes/table.ts";
import { makeProject } from "../support/project.ts";
import { audit, hits, servers, stdio, world } from "./support.ts";

const row = (pid, parent, commandLine) => ({ pid, parent, bytes: 100, commandLine });

test.each([
  [["node", "/a/s.js", "--stdio"], "/usr/bin/node /a/s.js --stdio", 1],
  [["node", "/a/s.js", "--stdio"], "node /b/s.js --stdio", 0],
  [["node", "/a/s.js"], "node /a/s.js --other", 0],
  [["server", "mcp"], "python3 /venv/bin/server mcp", 1],
  [["server"], "/usr/bin/vim /x/server", 0],
  [["server"], "/usr/bin/grep server", 0],
  [["python3", "-m", "s"], "/Library/Python.app/Contents/MacOS/Python -m s", 1],
  [["/Applications/My Big App/s", "a b"], "/Applications/My Big App/s a b", 1],
  [["npx", "-y", "@a/b@latest", "."], "npm exec @a/b@latest .", 1],
  [["npx", "-y", "@a/b", "."], "npm exec @a/bc .", 0],
  [["npx", "-y", "@a/b", "/one"], "npm exec @a/b /two", 0],
  [["uvx", "b", "-v"], "/bin/uv tool uvx b -v", 1],
  [
    ["cmd", "/c", "npx", "-y", "b"],
    '"C:\\Program Files\\nodejs\\node.exe" "C:\\Program Files\\nodejs\\npm\\bin\\npx-cli.js" -y b',
    1,
  ],
])("%j against %s", (command, commandLine, count) => {
  expect(new ProcessIndex([row(2, 1, commandLine)]).instancesOf(command)).toHaveLength(count);
});

test("a tree counts once, with its memory summed, and the total counts a process once", () => {
  const tree = (pid) => [
    row(pid, 1, "node /bin/npx -y b"),
    row(pid + 1, pid, "npm exec b"),
    row(pid + 2, pid + 1, "node /cache/.bin/b"),
  ];
  const npx = { command: "npx", args: ["-y", "${NAME}"] };
  const result = audit({
    state: servers({ a: npx, b: npx, c: { type: "http", url: "https://c.example" } }),
    env: { NAME: "b" },
    processes: [...tree(10), ...tree(20)],
  });
  expect(result.servers.map((each) => [each.live_instances, each.memory_bytes])).toEqual([
    [2, 600],
    [2, 600],
    [null, null],
  ]);
  expect(result.summary).toMatchObject({ live_instances: 2, memory_bytes: 600 });
  expect(hits(result, "always-on")[0].severity).toBe("low");
});

test.each([
  ["darwin", "    7     1     2 node a.js\n"],
  ["win32", '\ufeff{"ProcessId":7,"ParentProcessId":1,"WorkingSetSize":2048,"CommandLine":"node a.js"}\r\n'],
])("reads the table of %s", (platform, stdout) => {
  expect(readProcessTable(platform, () => ({ status: 0, stdout }))).toEqual([
    { pid: 7, parent: 1, bytes: 2048, commandLine: "node a.js" },
  ]);
  expect(readProcessTable(platform, () => ({ status: null, stdout: "" }))).toBeNull();
});

test("with no process table, counts are unknown and not zero", () => {
  const result = audit({ state: servers({ a: stdio("a") }), processes: null });
  expect([result.servers[0].live_instances, result.summary.memory_bytes]).toEqual([null, null]);
});

test("finds a real process", async () => {
  const args = [
    join(makeProject({ "my server.js": "console.log(); process.stdin.resume()" }), "my server.js"),
    "--stdio",
  ];
  const { root, machine } = world({
    state: servers({ a: { command: "node", args }, b: { command: "node", args: ["other.js", "--stdio"] } }),
  });
  const child = spawn(process.execPath, args);
  try {
    await once(child.stdout, "data");
    const [a, b] = auditMcp(root, { ...machine, processes: () => readProcessTable(process.platform) }).servers;
    expect([a.live_instances, a.memory_bytes > 2 ** 20, b.live_instances]).toEqual([1, true, 0]);
  } finally {
    child.kill();
  }
});
