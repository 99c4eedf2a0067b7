import type { Rule } from "../rule.ts";
import { CLIENT_NAMES, type Server } from "../server.ts";

export const invalidServer: Rule = {
  id: "invalid-server",
  check: ({ servers }) =>
    servers
      .filter(({ status }) => status === "invalid")
      .map((server) => ({
        about: server,
        severity: "medium",
        message: `${CLIENT_NAMES[server.client]} skips "${server.name}": ${server.reason}.`,
        fix: fixFor(server),
      })),
};

function fixFor({ fault, transport, url }: Server): string {
  if (!fault) return "Give it another name.";
  if (!transport && url) return `Set "type": "${/^wss?:/.test(url) ? "ws" : "http"}".`;
  return 'A local server needs "command": a string, with "args": a list of strings and "env": an object of strings. A remote one needs "type" and "url".';
}
