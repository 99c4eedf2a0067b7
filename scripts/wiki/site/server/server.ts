import { createReadStream, statSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { errorCode, errorMessage, UserError } from "../../../core/errors.ts";
import { forTerminal } from "../../../core/reporters/terminal.ts";
import type { Wiki } from "../../wiki.ts";
import { LiveSite } from "../content/live.ts";
import { SiteSearch } from "../content/search.ts";
import type { SiteSettings } from "../settings.ts";
import { messageScreen } from "../views/screens.ts";
import type { View } from "../views/view.ts";
import { createAuth } from "./auth.ts";
import { type Exchange, NOTES_ROUTE, wantsHtml } from "./exchange.ts";
import { type Answer, json, Refusal, screenAnswer } from "./http.ts";
import { asUrlHost, checkHost, checkOrigin } from "./origin.ts";
import { answerRead, fixedAnswer } from "./reads.ts";
import { answerWrite } from "./writes.ts";

const READS = ["GET", "HEAD"];
const WRITES = ["POST", "PATCH", "DELETE"];
/** How long the rest of a refused body is let run by, so that its sender gets to read the refusal. */
const DRAIN_MS = 2000;
/** How long answers under way may take, once the server is told to stop. */
const CLOSING_MS = 1000;

const EVERY_ANSWER = {
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "private, no-cache",
};

type Services = Pick<Exchange, "auth" | "live" | "search"> & { settings: SiteSettings };

export interface RunningSite {
  url: string;
  close(): Promise<void>;
}

function parseTarget(target: string): { route: string; query: URLSearchParams } {
  const [, path = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(target) ?? [];
  try {
    const segments = decodeURIComponent(path).split("/").filter(Boolean);
    if (segments.every((segment) => segment !== ".." && !segment.includes("\0"))) {
      return { route: segments.join("/"), query: new URLSearchParams(query) };
    }
  } catch {
    throw new Refusal(400, "The address is not validly encoded.");
  }
  throw new Refusal(404, "There is no such page.");
}

function report(error: unknown): void {
  process.stderr.write(`${forTerminal(`bearings: ${errorMessage(error)}`, false)}\n`);
}

/** The details of a fault go to the terminal: they may hold paths that are no reader's business. */
function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  report(error);
  return new Refusal(
    500,
    error instanceof UserError
      ? `A file cannot be used: ${error.reason}.`
      : "Something went wrong. The server's output says what.",
  );
}

async function answer(request: IncomingMessage, { settings, ...services }: Services): Promise<Answer> {
  const isRead = READS.includes(request.method ?? "");
  let view: View | undefined;
  try {
    if (!isRead) checkOrigin(request.headers, settings);
    checkHost(request.headers, settings);
    if (!isRead && !WRITES.includes(request.method ?? ""))
      throw new Refusal(405, "The site does not take this method.");
    const { route, query } = parseTarget(request.url ?? "/");
    const fixed = isRead && fixedAnswer(route, request.headers["if-none-match"]);
    if (fixed) return fixed;
    const site = await services.live.current(NOTES_ROUTE.exec(route)?.[2] ?? route);
    const part = Math.max(1, Math.floor(Number(query.get("part"))) || 1);
    view = { site, root: "/", isExport: false, reader: services.auth.reader(request.headers), part };
    return await (isRead ? answerRead : answerWrite)({ request, route, query, view, ...services });
  } catch (error) {
    const { status, message } = refusalFor(error);
    if (!view || !wantsHtml(request)) return json({ error: message }, status);
    return screenAnswer(view, messageScreen(status === 404 ? "Not found" : "That did not work", message), status);
  }
}

async function send(
  request: IncomingMessage,
  response: ServerResponse,
  { status, headers, body = "", file }: Answer,
): Promise<void> {
  const size = file ? statSync(file).size : Buffer.byteLength(body);
  response.writeHead(status, { ...EVERY_ANSWER, ...headers, ...(status !== 304 && { "content-length": size }) });
  if (file && size > 0 && request.method !== "HEAD")
    await pipeline(createReadStream(file, { end: size - 1 }), response);
  else response.end(body);
  if (request.complete) return;
  request.resume();
  setTimeout(() => request.complete || request.destroy(), DRAIN_MS).unref();
}

function listen(server: Server, { host, port }: SiteSettings): Promise<void> {
  return new Promise((resolve, reject) => {
    const refuse = (error: unknown): void => {
      const reason = errorCode(error) === "EADDRINUSE" ? "it is in use" : (errorCode(error) ?? errorMessage(error));
      reject(
        new UserError(`cannot listen on port ${port} of ${host}: ${reason}`, {
          remedy: "Give another --port or --host",
        }),
      );
    };
    if (port > 65_535) refuse("ports end at 65535");
    else server.once("error", refuse).listen(port, host, resolve);
  });
}

export async function serveSite(wiki: Wiki, settings: SiteSettings, environment = process.env): Promise<RunningSite> {
  const auth = createAuth(settings, environment);
  const live = await LiveSite.open(wiki, settings);
  const services = { settings, auth, live, search: new SiteSearch() };
  const server = createServer(async (request, response) => {
    // A reader who leaves halfway is no fault.
    await send(request, response, await answer(request, services)).catch(() => response.destroy());
    await live.sweepIfDue().catch(report);
  });
  await listen(server, settings).catch((error) => {
    live.close();
    throw error;
  });
  const host = ["0.0.0.0", "::"].includes(settings.host) ? "127.0.0.1" : asUrlHost(settings.host);
  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    close() {
      live.close();
      setTimeout(() => server.closeAllConnections(), CLOSING_MS).unref();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
