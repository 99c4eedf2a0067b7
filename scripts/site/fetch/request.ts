import { type Agent, get, type IncomingMessage } from "node:http";
import type { Readable, Transform } from "node:stream";
import { constants, createBrotliDecompress, createUnzip } from "node:zlib";
import { errorCode, errorMessage } from "../../core/errors.ts";
import { type BodyWanted, emptyReply, isHtmlType, type Reply } from "./reply.ts";
import { tlsFault } from "./tls-faults.ts";

export const CONNECTION_RESET = "the connection was reset";

const NETWORK_FAULTS: Record<string, string> = {
  ECONNRESET: CONNECTION_RESET,
  EPIPE: CONNECTION_RESET,
  ECONNREFUSED: "the connection was refused",
  ENOTFOUND: "the host was not found",
  EAI_AGAIN: "the host was not found",
};

/** The longest delay that a timer takes. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface RequestSettings {
  agent: Agent;
  userAgent: string;
  timeoutSeconds: number;
}

function decompressor(response: IncomingMessage): Transform | null {
  const coding = response.headers["content-encoding"]?.trim().toLowerCase() ?? "";
  if (coding === "br") return createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH });
  return /^(?:x-)?gzip$|^deflate$/.test(coding) ? createUnzip({ finishFlush: constants.Z_SYNC_FLUSH }) : null;
}

/** One GET. It never rejects, and the timeout runs until the body's last byte. */
export function requestOnce(url: string, wanted: BodyWanted, settings: RequestSettings): Promise<Reply> {
  return new Promise((resolve) => {
    const reply = emptyReply(null);
    const chunks: Buffer[] = [];
    /** Filled in place where the length is known, which halves the memory of a large download. */
    let whole: Buffer | null = null;
    let size = 0;
    let isSettled = false;
    let isWhole = (): boolean => false;
    let stopInflating = (): void => {};

    const settle = (error: string | null): void => {
      if (isSettled) return;
      isSettled = true;
      clearTimeout(timer);
      stopInflating();
      // A response that has arrived whole leaves its connection fit for the next request.
      if (!isWhole()) request.destroy();
      const body =
        reply.body && (whole?.subarray(0, size) ?? Buffer.concat(chunks.splice(0), Math.min(size, wanted.maxBytes)));
      resolve({ ...reply, body, error });
    };
    const fail = (error: unknown): void =>
      settle(NETWORK_FAULTS[errorCode(error) ?? ""] ?? tlsFault(error) ?? errorMessage(error));

    const onResponse = (response: IncomingMessage): void => {
      reply.status = response.statusCode ?? null;
      reply.headers = response.headersDistinct;
      isWhole = () => response.complete;
      response.on("error", fail);
      const type = response.headers["content-type"];
      if (reply.status !== 200 || (wanted.htmlOnly && type && !isHtmlType(type))) {
        response.resume();
        setImmediate(settle, null);
        return;
      }
      reply.body = Buffer.alloc(0);
      const inflater = decompressor(response);
      const length = Number(response.headers["content-length"]);
      if (!inflater && length <= wanted.maxBytes) whole = Buffer.allocUnsafe(length);
      const stream: Readable = inflater ? response.pipe(inflater) : response;
      stopInflating = () => inflater?.destroy();
      inflater?.on("error", () => settle("the compressed body is damaged"));
      stream.on("end", () => settle(null));
      stream.on("data", (chunk: Buffer) => {
        if (isSettled) return;
        if (whole) chunk.copy(whole, size);
        else chunks.push(chunk);
        size += chunk.length;
        reply.isCut = size > wanted.maxBytes;
        if (reply.isCut) settle(null);
      });
    };

    const accept = wanted.htmlOnly ? "text/html,application/xhtml+xml,*/*;q=0.8" : "*/*";
    const headers = { "user-agent": settings.userAgent, accept, "accept-encoding": "gzip, br" };
    // The agent decides between http and https.
    const request = get(url, { agent: settings.agent, headers }, onResponse).on("error", fail);
    const timer = setTimeout(
      () => settle(`timed out after ${settings.timeoutSeconds} s`),
      Math.min(settings.timeoutSeconds * 1000, LONGEST_TIMER_MS),
    );
  });
}
