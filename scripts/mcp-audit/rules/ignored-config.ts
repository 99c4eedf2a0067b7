import { addAdvice } from "../advice.ts";
import type { Rule } from "../rule.ts";
import { isInUse, type Server } from "../server.ts";

export const ignoredConfig: Rule = {
  id: "ignored-config",
  check: ({ servers }) =>
    servers
      .filter(({ status }) => status === "ignored")
      .map((server) => ({
        about: server,
        severity: "medium",
        message: `Claude Code reads no servers from ${server.file.shown}, so this entry for "${server.name}" does nothing.`,
        fix: fixFor(server, servers),
      })),
};

function fixFor(server: Server, servers: readonly Server[]): string {
  const working = servers.find(
    (other) => other.client === server.client && other.name === server.name && isInUse(other),
  );
  if (working) return `Delete it. The entry that counts is in ${working.file.shown}.`;
  if (server.command.length === 0 && !server.url) return "Delete it, or register the server with `claude mcp add`.";
  const home = server.scope === "project" ? ", which writes .mcp.json" : "";
  return `To use it, run ${addAdvice(server, server.scope)}${home}. Then delete this entry.`;
}
