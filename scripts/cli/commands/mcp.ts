import { defineCommand } from "../command.ts";

export default defineCommand({
  summary: "Serve the plugin's tools over MCP, on stdin and stdout",
  examples: ["bearings mcp"],
  async run() {
    await (await import("../../mcp/server.ts")).serve();
    return undefined;
  },
});
