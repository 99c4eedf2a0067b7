import { quoteArgument } from "../../core/shell-quote.ts";
import { addAdvice, disableAdvice, removeCommand } from "../advice.ts";
import { OTHER_CLIENTS } from "../other-clients.ts";
import type { Rule } from "../rule.ts";
import { CLIENT_NAMES, isAlwaysOn, type Server } from "../server.ts";

export const alwaysOn: Rule = {
  id: "always-on",
  check: ({ servers, instances }) =>
    servers
      .filter((server) => isAlwaysOn(server) && server.transport === "stdio")
      .map((server) => {
        const count = instances.get(server)?.length ?? 0;
        return {
          about: server,
          severity: count >= 2 ? "low" : "info",
          message: `"${server.name}" starts a process with every ${CLIENT_NAMES[server.client]} session${count >= 2 ? `, and ${count} are running now` : ""}.`,
          fix: narrowing(server),
        };
      }),
};

function narrowing(server: Server): string {
  const { client, scope, plugin } = server;
  const projectFile = OTHER_CLIENTS.find((other) => other.client === client)?.projectFile;
  if (projectFile) return `If only some projects need it, move the entry to their ${projectFile}.`;
  if (plugin)
    return `Where it is not needed, turn it off in /mcp, or the whole plugin with \`claude plugin disable ${quoteArgument(plugin)} -s local\`.`;
  if (client !== "claude-code" || scope === "managed") return `If it is not needed: ${disableAdvice(server)}`;
  // Adding comes first, so that a failure loses nothing.
  return `If only some projects need it, run ${addAdvice(server, "local")} in each, then \`${removeCommand(server)}\`.`;
}
