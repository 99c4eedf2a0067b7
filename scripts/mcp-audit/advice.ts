// The commands and keys that really work, for the fixes of several rules.

import { MASK } from "../core/secrets.ts";
import { quoteArgument } from "../core/shell-quote.ts";
import { asRecord } from "../core/values.ts";
import { maskerFor } from "./credentials.ts";
import type { Scope, Server } from "./server.ts";

export function removeCommand({ name, scope }: Server): string {
  return `claude mcp remove ${quoteArgument(name)} -s ${scope}`;
}

/** No value of `env` or `headers` is ever copied: the user fills those in. */
export function addAdvice(server: Server, scope: Scope): string {
  const { name, transport, command, url, entry } = server;
  const mask = maskerFor(server);
  const keysOf = (field: string): string[] => Object.keys(asRecord(entry[field]));
  const rest =
    command.length > 0
      ? [...keysOf("env").flatMap((key) => ["-e", `${key}=${MASK}`]), "--", ...command.map(mask)]
      : [mask(url), "-t", transport ?? "http", ...keysOf("headers").flatMap((key) => ["-H", `${key}: ${MASK}`])];
  const words =
    transport === "ws"
      ? ["add-json", name, JSON.stringify({ type: "ws", url: mask(url) }), "-s", scope]
      : ["add", name, "-s", scope, ...rest];
  const line = `claude mcp ${words.map(quoteArgument).join(" ")}`;
  return `\`${line}\`${line.includes(MASK) ? ` (put the real value for each ${MASK})` : ""}`;
}

/** How to stop the server from starting. */
export function disableAdvice(server: Server): string {
  const { name, client, scope, plugin, file } = server;
  if (client === "codex") return `Set enabled = false in its table in ${file.shown}.`;
  if (client !== "claude-code") return `Remove its entry from ${file.shown}.`;
  if (scope === "managed") return `Ask your administrator to take it out of ${file.shown}.`;
  if (scope === "project") {
    return `Add "disabledMcpjsonServers": [${JSON.stringify(name)}] to .claude/settings.local.json, or turn it off in /mcp.`;
  }
  const forGood = plugin
    ? `\`claude plugin disable ${quoteArgument(plugin)}\` turns the whole plugin off`
    : `\`${removeCommand(server)}\` removes it`;
  return `Turn it off for this project in /mcp. ${forGood}.`;
}
