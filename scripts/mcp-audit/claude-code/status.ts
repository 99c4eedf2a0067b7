import { asStrings } from "../../core/values.ts";
import type { ConfigFile } from "../config-files.ts";
import { endpointKey, type Server, setStatus } from "../server.ts";
import { policyBlock } from "./policy.ts";
import type { Listed, Settings } from "./settings.ts";

/** Decides what an interactive session would start. `servers` come strongest first. */
export function settleStatuses(servers: readonly Server[], settings: Settings, managed: ConfigFile | undefined): void {
  const winners = new Map<string, Server>();
  const nearest = new Map<string, Server>();
  const running = new Map<string, Server>();
  for (const server of servers.filter(({ status }) => status === "active")) {
    const { name, scope } = server;
    const isProject = scope === "project";
    const isApproved = !isProject || (approves(settings, name) && !rejectionOf(settings, name));
    const off = offSwitch(server, settings, managed);
    const stronger = winners.get(name) ?? (isProject ? nearest.get(name) : undefined);
    const twin = scope === "plugin" ? running.get(endpointKey(server)) : undefined;
    if (off) setStatus(server, "disabled", off);
    else if (stronger) setStatus(server, "shadowed", `the ${stronger.scope} entry in ${stronger.file.shown} wins`);
    else if (twin) setStatus(server, "shadowed", `"${twin.name}" has the same ${twin.url ? "URL" : "command"}`);
    else if (!isApproved) setStatus(server, "pending", "it has not been approved for this project");
    else if (!running.has(endpointKey(server))) running.set(endpointKey(server), server);
    // A project entry that is rejected or not yet approved hides nothing, so the user's entry of that name runs.
    if (isApproved && !stronger && scope !== "plugin") winners.set(name, server);
    if (isProject && !nearest.has(name)) nearest.set(name, server);
  }
  const projectNames = new Set(servers.filter(({ scope }) => scope === "project").map(({ name }) => name));
  for (const server of servers) server.deadSwitch = deadSwitchOf(server, settings, projectNames);
}

function naming(name: string, ...lists: Listed[][]): ConfigFile | undefined {
  return lists.flat().find(({ item }) => item === name)?.file;
}

function rejectionOf(settings: Settings, name: string): ConfigFile | undefined {
  return naming(name, settings.list("disabledMcpjsonServers"), settings.projectList("disabledMcpjsonServers"));
}

function approves(settings: Settings, name: string): boolean {
  const layers = settings.trustedLayers;
  const approvesAll =
    settings.setting(["enableAllProjectMcpServers"], layers)?.item ?? settings.project.enableAllProjectMcpServers;
  return (
    approvesAll === true ||
    Boolean(naming(name, settings.list("enabledMcpjsonServers", layers), settings.projectList("enabledMcpjsonServers")))
  );
}

function offSwitch(server: Server, settings: Settings, managed: ConfigFile | undefined): string | undefined {
  const { name, scope, plugin } = server;
  if (managed && scope !== "managed") return `${managed.shown} exists, and allows no other server`;
  if (plugin) {
    const enabled = settings.setting(["enabledPlugins", plugin]);
    if (!enabled?.item)
      return enabled
        ? `enabledPlugins in ${enabled.file.shown} turns the plugin off`
        : "no enabledPlugins setting turns the plugin on";
  }
  const rejection = scope === "project" && rejectionOf(settings, name);
  if (rejection) return `disabledMcpjsonServers in ${rejection.shown} names it`;
  return naming(name, settings.projectList("disabledMcpServers"))
    ? "/mcp has turned it off for this project"
    : policyBlock(server, settings);
}

function deadSwitchOf(
  { name, entry, file, line }: Server,
  settings: Settings,
  projectNames: ReadonlySet<string>,
): Server["deadSwitch"] {
  const flag = entry.disabled === true ? '"disabled": true' : entry.enabled === false ? '"enabled": false' : undefined;
  if (flag) return { file, line, key: flag, why: "Claude Code has no such field" };
  const misplaced = [settings.state, file, ...settings.layers.map((layer) => layer.file)].find((each) =>
    asStrings(each?.value.disabledMcpServers).includes(name),
  );
  if (misplaced) {
    return {
      file: misplaced,
      line: misplaced.lineOf("disabledMcpServers"),
      key: '"disabledMcpServers"',
      why: "that list works only where /mcp writes it, in the project's part of the state file",
    };
  }
  const rejection = projectNames.has(name) ? undefined : rejectionOf(settings, name);
  const keys = [...(rejection === settings.state ? settings.projectKeys : []), "disabledMcpjsonServers"];
  return (
    rejection && {
      file: rejection,
      line: rejection.lineOf(...keys),
      key: '"disabledMcpjsonServers"',
      why: "that list reaches only servers of a .mcp.json",
    }
  );
}
