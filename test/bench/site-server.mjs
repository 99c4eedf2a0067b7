// Serves the folder in argv[2] from memory on loopback, and prints its origin. The benchmark blocks
// while it measures, so the server needs a process of its own.
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";

const root = process.argv[2];
const names = readdirSync(root, { recursive: true }).filter((name) => /\.(?:html|xml)$/.test(name));
const files = new Map(names.map((name) => [`/${name}`, readFileSync(join(root, name))]));

const server = createServer((request, response) => {
  const path = request.url.split("?")[0].replace(/\/$/, "/index.html");
  const body = files.get(path);
  const headers = {
    "content-type": path.endsWith(".xml") ? "application/xml" : "text/html",
    "content-length": body?.length ?? 0,
  };
  response.writeHead(body ? 200 : 404, headers).end(body);
});
// On a busy machine, closing idle connections would drop a crawler's next request.
server.keepAliveTimeout = 0;
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
