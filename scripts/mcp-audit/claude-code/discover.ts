import { dirname, join } from "node:path";
import { uniqueBy } from "../../core/collections.ts";
import { asRecord, isRecord } from "../../core/values.ts";
import type { ConfigFile, ConfigFiles } from "../config-files.ts";
import { launchOf } from "../launch.ts";
import { type Scope, type Server, setStatus } from "../server.ts";
import { expandForClaude } from "../variables.ts";
import { installedPlugins, type Plugin } from "./plugins.ts";
import { CLIENT, Settings } from "./settings.ts";
import { settleStatuses } from "./status.ts";

const WRAPPER = ["mcpServers"];
const RESERVED_NAMES = ["workspace", "claude-in-chrome", "computer-use", "Claude Preview", "Claude Browser"];

/** Every entry that bears on the folder, strongest first, each with its status. */
export function claudeCodeServers(files: ConfigFiles): Server[] {
  const { root, machine } = files;
  const settings = new Settings(files);
  const read = (...parts: string[]): ConfigFile | undefined => files.read(join(...parts), CLIENT);
  const managed = machine ? read(machine.managedFolder, "managed-mcp.json") : undefined;
  const servers = [
    ...serversIn(files, managed, "managed", WRAPPER, true),
    ...serversIn(files, settings.state, "local", [...settings.projectKeys, ...WRAPPER]),
    ...foldersFrom(root).flatMap((folder) => serversIn(files, read(folder, ".mcp.json"), "project", WRAPPER, true)),
    ...serversIn(files, settings.state, "user", WRAPPER),
    ...installedPlugins(files, settings).flatMap((plugin) => pluginServers(files, plugin)),
  ];
  for (const server of servers) {
    const fault = RESERVED_NAMES.includes(server.name) ? "its name is reserved" : server.fault;
    if (fault) setStatus(server, "invalid", fault);
  }
  settleStatuses(servers, settings, managed);
  const inUse = new Set(servers.map(({ file }) => file));
  return [...servers, ...ignoredServers(files, settings).filter(({ file }) => !inUse.has(file))];
}

/** `.mcp.json` is looked for in every folder above, past the repository's root. */
function foldersFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];
}

function serversIn(
  files: ConfigFiles,
  file: ConfigFile | undefined,
  scope: Scope,
  keys: string[],
  needsWrapper = false,
): Server[] {
  if (!file) return [];
  const expand = (text: string): string => expandForClaude(text, files.machine?.env ?? {});
  return files.entries(file, CLIENT, keys, needsWrapper).map(([name, entry]) => ({
    ...launchOf(entry),
    name,
    client: CLIENT,
    scope,
    file,
    line: file.lineOf(...keys, name),
    entry: asRecord(entry),
    status: "active",
    reason: null,
    expand,
  }));
}

function pluginServers(files: ConfigFiles, { id, name, folder, dataFolder, declarations }: Plugin): Server[] {
  const variables = {
    ...files.machine?.env,
    CLAUDE_PLUGIN_ROOT: folder,
    CLAUDE_PLUGIN_DATA: dataFolder,
    CLAUDE_PROJECT_DIR: files.root,
  };
  const declared = declarations
    .flatMap(({ file, keys }) => serversIn(files, file, "plugin", keys))
    .filter((server) => server.name !== "$schema");
  return [...new Map(declared.map((server) => [server.name, server])).values()].map((server) => ({
    ...server,
    name: `plugin:${name}:${server.name}`,
    plugin: id,
    expand: (text) => expandForClaude(text, variables),
  }));
}

/** The places where people put servers, and Claude Code never looks. */
function ignoredServers(files: ConfigFiles, settings: Settings): Server[] {
  const folders: [Scope, string | undefined][] = [
    ["user", settings.configFolder],
    ["project", join(files.root, ".claude")],
  ];
  const strays = folders.flatMap(([scope, folder]) =>
    ["mcp.json", ".mcp.json"].flatMap((name) => {
      const file = files.read(folder && join(folder, name), CLIENT, "jsonc");
      return file ? [{ file, scope }] : [];
    }),
  );
  const places = uniqueBy(
    [...settings.layers.filter(({ scope }) => scope !== "managed"), ...strays],
    ({ file }) => file,
  );
  return places.flatMap(({ file, scope }) =>
    (file.path.endsWith("mcp.json") && !("mcpServers" in file.value)
      ? unwrappedServers(files, file, scope)
      : serversIn(files, file, scope, WRAPPER)
    ).map(
      (server): Server => ({ ...server, status: "ignored", reason: "Claude Code reads no servers from this file" }),
    ),
  );
}

/** A stray file may be in a plugin's form, with no wrapper, or in VS Code's. */
function unwrappedServers(files: ConfigFiles, file: ConfigFile, scope: Scope): Server[] {
  const keys = isRecord(file.value.servers) ? ["servers"] : [];
  return serversIn(files, file, scope, keys).filter(({ command, url }) => command.length > 0 || url !== "");
}
