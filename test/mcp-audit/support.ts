import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { auditMcp } from "../../scripts/mcp-audit/audit.ts";
import { scratchFolder, writeFiles } from "../support/project.ts";

export const stdio = (name, fields) => ({ command: "node", args: [`${name}.js`], ...fields });
export const servers = (mcpServers, rest) => ({ mcpServers, ...rest });

/**
 * A home folder with the project at `~/work/app`. Keys of `files` are relative to the home folder.
 * `state` and `project` fill in `~/.claude.json`.
 */
export function world({ files = {}, state = {}, project = {}, env = {}, platform = "linux", processes = [] } = {}) {
  const home = scratchFolder("home-");
  const root = join(home, "work/app");
  mkdirSync(root, { recursive: true });
  const other = { "/elsewhere": servers({ theirs: stdio("theirs") }) };
  writeFiles(home, {
    ".claude.json": { ...state, projects: { ...other, [root]: project } },
    ...(typeof files === "function" ? files(home) : files),
  });
  return { home, root, machine: { home, env, platform, managedFolder: join(home, "etc"), processes: () => processes } };
}

export function audit(options) {
  const { root, machine } = world(options);
  return auditMcp(root, machine);
}

export const statuses = (result) => result.servers.map(({ name, scope, status }) => `${name} ${scope} ${status}`);
export const hits = (result, rule) => result.findings.filter((finding) => finding.rule === rule);
