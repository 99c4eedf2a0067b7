import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Serve the wiki as a website, with search, a graph and comments",
  options: {
    port: { type: "number", value: "N", description: "0 picks a free one (default: docsite.port, else 8000)" },
    host: { type: "string", value: "HOST", description: "Where to listen (default: docsite.host, else 127.0.0.1)" },
    auth: { type: "string", choices: ["none", "token", "proxy"], description: "Who may write (default: docsite.auth)" },
  },
  examples: ["bearings wiki serve", "bearings wiki serve --port 0 --auth token"],
  async run({ options }) {
    const { openWiki } = await import("../../../wiki/wiki.ts");
    const { siteSettings } = await import("../../../wiki/site/settings.ts");
    const { serveSite } = await import("../../../wiki/site/server/server.ts");
    const { setFlagsFromString } = await import("node:v8");
    // Left alone, V8 lets the heap grow fourfold between collections. A server keeps that memory all day.
    setFlagsFromString("--heap-growing-percent=30");
    const wiki = openWiki();
    const stated = siteSettings(wiki);
    if (!stated.enabled) {
      process.stderr.write(
        `bearings: ${wiki.configFile}: docsite.enabled is false. Set it to true to serve the wiki\n`,
      );
      process.exit(1);
    }
    const { port = stated.port, host = stated.host, auth = stated.auth } = options;
    const site = await serveSite(wiki, { ...stated, port, host, auth });
    const stopped = new Promise((resolve) => process.once("SIGTERM", resolve).once("SIGINT", resolve));
    process.stdout.write(`${site.url}\n`);
    await stopped;
    await site.close();
    return undefined;
  },
});
