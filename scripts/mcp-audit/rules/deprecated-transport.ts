import type { Rule } from "../rule.ts";
import { isInUse } from "../server.ts";

export const deprecatedTransport: Rule = {
  id: "deprecated-transport",
  check: ({ servers }) =>
    servers
      .filter((server) => isInUse(server) && server.transport === "sse")
      .map((server) => ({
        about: server,
        severity: "low",
        message: `"${server.name}" uses the SSE transport, which is deprecated.`,
        fix: `If the server offers streamable HTTP, ${server.client === "gemini" ? 'give that address as "httpUrl"' : 'set "type": "http" with that address'} (often /mcp in place of /sse).`,
      })),
};
