import type { IncomingMessage, OutgoingHttpHeaders } from "node:http";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { isRecord } from "../../../core/values.ts";
import { formatNumber } from "../../../core/wording.ts";
import { CONTENT_POLICY, frame } from "../views/frame.ts";
import type { Screen, View } from "../views/view.ts";

export interface Answer {
  status: number;
  headers: OutgoingHttpHeaders;
  body?: string;
  /** An absolute path, to stream in place of a body. */
  file?: string;
}

/** A request that we turn down. The reader sees its message. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const json = (value: unknown, status = 200): Answer => ({
  status,
  headers: { "content-type": "application/json; charset=utf-8" },
  body: JSON.stringify(value),
});

export const screenAnswer = (view: View, screen: Screen, status = 200): Answer => ({
  status,
  headers: {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": `${CONTENT_POLICY}; frame-ancestors 'none'`,
  },
  body: frame(view, screen),
});

export const redirect = (location: string, headers: OutgoingHttpHeaders = {}): Answer => ({
  status: 303,
  headers: { location, ...headers },
});

/** Refuses as soon as the size is known to be too large, and keeps none of it. */
export function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const tooLarge = new Refusal(413, `The request is over ${formatNumber(WIKI_SITE_LIMITS.requestBytes)} bytes.`);
    if (Number(request.headers["content-length"]) > WIKI_SITE_LIMITS.requestBytes) return reject(tooLarge);
    const chunks: Buffer[] = [];
    let size = 0;
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > WIKI_SITE_LIMITS.requestBytes) reject(tooLarge);
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(new TextDecoder().decode(Buffer.concat(chunks))));
    request.on("error", () => reject(new Refusal(400, "The request broke off.")));
  });
}

export function parseJsonBody(text: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text.trim() || "{}");
  } catch {
    throw new Refusal(400, "The body is not valid JSON.");
  }
  if (isRecord(value)) return value;
  throw new Refusal(400, "The body must be a JSON object.");
}

/** A field's text with LF endings, or "" if it is absent. */
export function textOf(name: string, value: unknown, most: number): string {
  if (value === undefined || value === null) return "";
  if (typeof value !== "string") throw new Refusal(400, `${name} must be text.`);
  // With a NUL in it, a file would be taken for binary.
  if (/\0|\p{Cs}/u.test(value)) throw new Refusal(400, `${name} holds a character that is not text.`);
  const text = value.replace(/\r\n?/g, "\n");
  if (text.length > most && [...text].length > most)
    throw new Refusal(400, `${name} is over ${formatNumber(most)} characters.`);
  return text;
}

export function lineOf(name: string, value: unknown): string {
  return textOf(name, value, WIKI_SITE_LIMITS.fieldCharacters)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
}
