import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { expect, onTestFinished } from "vitest";
import { schemaFaults } from "../../scripts/core/schemas.ts";
import { runPageAudit } from "../../scripts/site/audit/run.ts";
import { runCrawler } from "../../scripts/site/crawl/run.ts";
import { runLinkPlan } from "../../scripts/site/plan/run.ts";
import { scratchFolder } from "../support/project.ts";

export const BASE = "https://fell.example/";
const CRAWL = { maxPages: 5000, concurrency: 5, timeout: 20, ignoreRobots: false };

/** Serves `routes` on loopback for one test. A route is a body or a handler, and `*` takes what is left. */
export async function serve(routes, certificate = null) {
  const requests = [];
  const respond = (request, response) => {
    requests.push(request.url);
    const route = routes[request.url] ?? routes["*"];
    if (typeof route === "function") route(response, request);
    else response.writeHead(route === undefined ? 404 : 200, { "content-type": "text/html" }).end(route);
  };
  const server = certificate ? createTlsServer(certificate, respond) : createServer(respond);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { origin: `${certificate ? "https" : "http"}://127.0.0.1:${server.address().port}`, requests, routes };
}

export const answer =
  (status, headers = {}, body = "") =>
  (response) =>
    response.writeHead(status, headers).end(body);
export const redirect = (location) => answer(301, { location });
export const links = (...hrefs) => hrefs.map((href) => `<a href="${href}">Visit ${href}</a>`).join(" ");
export const filler = (words) => `<p>${"lorem ".repeat(words)}</p>`;
export const urlset = (urls) => `<urlset>${urls.map((url) => `<url><loc>${url}</loc></url>`).join("")}</urlset>`;

/** A page of 250 words unless told otherwise, whose `nav` links lie outside its main text. */
export function page(name, { body = "", head = "", nav = [], words = 250 } = {}) {
  return `<!doctype html><html lang="en"><head><title>${name}</title>${head}</head>
<body><nav>${links(...nav)}</nav><main><h1>${name}</h1>${body}${filler(words)}</main></body></html>`;
}

export function fitting(schema, result) {
  expect(schemaFaults(schema, JSON.parse(JSON.stringify({ schema_version: 1, ...result })))).toEqual([]);
  return result;
}

const baseFor = (source) => (/^http|\.(txt|xml|csv)$/.test(source) ? {} : { baseUrl: BASE });

export const crawlSite = async (source, options = {}) =>
  fitting("crawler", await runCrawler(source, { ...CRAWL, ...baseFor(source), ...options }));

export async function auditSite(source, options = {}) {
  const defaults = { ...CRAWL, ...baseFor(source), crawl: false, mode: "strict", merge: [], cwd: scratchFolder() };
  return fitting("page-audit", await runPageAudit(source, { ...defaults, ...options }));
}

export async function planSite(source, options = {}) {
  const defaults = {
    ...CRAWL,
    ...baseFor(source),
    maxPerPage: 5,
    noCrawl: false,
    exclude: [],
    merge: [],
    cwd: scratchFolder(),
  };
  return fitting("link-plan", await runLinkPlan(source, { ...defaults, ...options }));
}

export const pathOf = (url) => url.replace(/^https?:\/\/[^/]+/, "");
export const byPath = (rows) => Object.fromEntries(rows.map((row) => [pathOf(row.url), row]));
