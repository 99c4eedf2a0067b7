import { join, sep } from "node:path";
import { asRecord, asStrings, dig } from "../core/values.ts";
import type { ConfigFile, ConfigFiles, Format } from "./config-files.ts";
import { launchOf } from "./launch.ts";
import type { Machine } from "./machine.ts";
import { type Client, type Scope, type Server, setStatus, type Transport } from "./server.ts";
import { expandForOthers } from "./variables.ts";

export interface OtherClient {
  client: Client;
  userFile(machine: Machine): string;
  projectFile?: string;
  format: Format;
  wrapper: string;
  /** The file holds nothing but servers, so one with other keys and no wrapper is a mistake. */
  isDedicated?: true;
  bareUrl: Transport;
  /** A project entry adds to the user's entry of that name, where others replace it. */
  merges?: true;
  /** Why the server is off, given its entry and the client's files, strongest first. */
  offSwitch?(server: Server, files: readonly ConfigFile[]): string | undefined;
}

function applicationData({ platform, home, env }: Machine): string {
  if (platform === "win32") return env.APPDATA || join(home, "AppData/Roaming");
  return join(home, platform === "darwin" ? "Library/Application Support" : ".config");
}

export const OTHER_CLIENTS: readonly OtherClient[] = [
  {
    client: "claude-desktop",
    userFile: (machine) => join(applicationData(machine), "Claude/claude_desktop_config.json"),
    format: "json",
    wrapper: "mcpServers",
    bareUrl: "http",
  },
  {
    client: "cursor",
    userFile: ({ home }) => join(home, ".cursor/mcp.json"),
    projectFile: ".cursor/mcp.json",
    format: "jsonc",
    wrapper: "mcpServers",
    isDedicated: true,
    bareUrl: "http",
  },
  {
    client: "vscode",
    userFile: (machine) => join(applicationData(machine), "Code/User/mcp.json"),
    projectFile: ".vscode/mcp.json",
    format: "jsonc",
    wrapper: "servers",
    isDedicated: true,
    bareUrl: "http",
  },
  {
    client: "codex",
    userFile: ({ home, env }) => join(env.CODEX_HOME || join(home, ".codex"), "config.toml"),
    projectFile: ".codex/config.toml",
    format: "toml",
    wrapper: "mcp_servers",
    bareUrl: "http",
    merges: true,
    offSwitch: ({ entry }) => (entry.enabled === false ? "it has enabled = false" : undefined),
  },
  {
    client: "gemini",
    userFile: ({ home }) => join(home, ".gemini/settings.json"),
    projectFile: ".gemini/settings.json",
    format: "jsonc",
    wrapper: "mcpServers",
    bareUrl: "sse",
    offSwitch({ name }, files) {
      if (files.some(({ value }) => asStrings(dig(value, "mcp", "excluded")).includes(name)))
        return "mcp.excluded names it";
      const allowed = files.map(({ value }) => dig(value, "mcp", "allowed")).find(Array.isArray);
      return allowed?.length && !allowed.includes(name) ? "mcp.allowed leaves it out" : undefined;
    },
  },
];

export function otherClientServers(files: ConfigFiles): Server[] {
  return OTHER_CLIENTS.flatMap((definition) => serversOf(definition, files));
}

function serversOf(definition: OtherClient, files: ConfigFiles): Server[] {
  const { client, format, wrapper, projectFile, bareUrl } = definition;
  const { root, machine } = files;
  const user = files.read(machine ? definition.userFile(machine) : undefined, client, format);
  const project = files.read(projectFile && join(root, projectFile), client, format);
  const variables = { ...machine?.env, workspaceFolder: root, userHome: machine?.home, pathSeparator: sep };
  const expand = (text: string): string => expandForOthers(text, variables);

  const serversIn = (file: ConfigFile | undefined, scope: Scope): Server[] => {
    if (!file) return [];
    const needsWrapper =
      definition.isDedicated && Object.keys(file.value).some((key) => key !== "inputs" && key !== "$schema");
    return files.entries(file, client, [wrapper], needsWrapper).map(([name, entry]) => {
      const merged =
        definition.merges && scope === "project"
          ? { ...asRecord(dig(user?.value, wrapper, name)), ...asRecord(entry) }
          : entry;
      const line = file.lineOf(wrapper, name);
      return {
        ...launchOf(merged, bareUrl),
        name,
        client,
        scope,
        file,
        line,
        entry: asRecord(entry),
        status: "active",
        reason: null,
        expand,
      };
    });
  };
  const servers = [...serversIn(project === user ? undefined : project, "project"), ...serversIn(user, "user")];
  for (const server of servers) {
    const off = definition.offSwitch?.(
      server,
      [project, user].filter((file) => file !== undefined),
    );
    const stronger = servers.find(({ name, status }) => name === server.name && status !== "invalid");
    // Without the user's file, a partial entry cannot be judged.
    const mayBePartial = definition.merges && !machine;
    if (server.fault && !mayBePartial) setStatus(server, "invalid", server.fault);
    else if (off) setStatus(server, "disabled", off);
    else if (stronger && stronger !== server)
      setStatus(server, "shadowed", `the project entry in ${stronger.file.shown} wins`);
  }
  return servers;
}
