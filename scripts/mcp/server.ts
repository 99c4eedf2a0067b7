import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { errorMessage, explainSystemError } from "../core/errors.ts";
import { pluginVersion } from "../core/plugin.ts";
import { jsonReport } from "../core/reporters/json.ts";
import { maskSecrets } from "../core/secrets.ts";
import { TOOLS } from "./tools/index.ts";

export async function serve(): Promise<void> {
  const server = new McpServer({ name: "bearings", version: pluginVersion() });
  for (const { name, description, input, isReadOnly, run } of TOOLS) {
    const annotations = { readOnlyHint: isReadOnly, destructiveHint: false, openWorldHint: false };
    server.registerTool(name, { description, inputSchema: input, annotations }, async (args) => {
      try {
        const text = jsonReport(await run(args));
        return { content: [{ type: "text", text }], structuredContent: JSON.parse(text) };
      } catch (error) {
        return {
          content: [{ type: "text", text: maskSecrets(errorMessage(explainSystemError(error))) }],
          isError: true,
        };
      }
    });
  }
  await server.connect(new StdioServerTransport());
}
