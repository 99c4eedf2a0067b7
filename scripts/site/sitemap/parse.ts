import { isUtf8 } from "node:buffer";
import { createGunzip } from "node:zlib";
import { SITE_LIMITS } from "../../core/limits/site.ts";
import { decodeAs, decodeText, detectForm } from "../../core/text.ts";
import { formatNumber, plural } from "../../core/wording.ts";
import { decodeNamed, encodingNamed } from "../fetch/charset.ts";
import { isWebAddress, normaliseUrl } from "../url.ts";
import { bareEntry, type ParsedSitemap } from "./types.ts";
import { readXmlEntries, XML_FORMATS } from "./xml.ts";

const HEAD_BYTES = 64 * 1024;
export const TOO_LARGE = `is over ${formatNumber(SITE_LIMITS.sitemapReadBytes)} bytes, and was read only that far`;

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** Gives what came out before the limit or the damage. */
function gunzip(zipped: Buffer): Promise<{ bytes: Buffer; error: string | null }> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const stream = createGunzip({ chunkSize: 256 * 1024 });
    const finish = (error: string | null): void => {
      stream.removeAllListeners("data").removeAllListeners("end").destroy();
      resolve({ bytes: Buffer.concat(chunks.splice(0), Math.min(size, SITE_LIMITS.sitemapReadBytes)), error });
    };
    stream.on("data", (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > SITE_LIMITS.sitemapReadBytes) finish(TOO_LARGE);
    });
    stream.on("end", () => finish(null)).on("error", () => finish("is a gzip file that is cut off or damaged"));
    stream.end(zipped);
  });
}

function asUtf8(bytes: Buffer): Buffer {
  const form = detectForm(bytes);
  if (form.encoding.startsWith("utf-16")) return Buffer.from(decodeAs(bytes, form));
  if (form.bom) return bytes.subarray(3);
  const label = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString("latin1", 0, 512))?.[1];
  const declared = encodingNamed(label);
  if (declared && !declared.startsWith("utf-")) return Buffer.from(decodeNamed(bytes, declared));
  // A file that is cut inside its last character is still UTF-8.
  const isValid = form.encoding === "utf-8" || isUtf8(bytes.subarray(0, bytes.lastIndexOf("<") + 1 || bytes.length));
  return isValid ? bytes : Buffer.from(decodeText(bytes).text);
}

/** The first element's name, or null if the text is not markup. */
function rootElement(head: string): string | null {
  const prolog = /<\?[\s\S]*?\?>|<!--[\s\S]*?-->|<!DOCTYPE[^[>]*(?:\[[\s\S]*?\]\s*)?>/gi;
  if (/^\s*<!doctype html/i.test(head)) return "html";
  return /^\s*<([\w.:-]+)/.exec(head.replace(prolog, ""))?.[1] ?? null;
}

/** Whether a response is a sitemap by its bytes. Servers often label one `text/html`. */
export function looksLikeSitemap(body: Buffer): boolean {
  if (isGzip(body)) return true;
  const head = decodeText(body.subarray(0, HEAD_BYTES)).text;
  const root = rootElement(head);
  return root === null
    ? /^\s*https?:\/\/[^\s<]+\s*$/im.test(head.trimStart().split("\n", 1)[0] ?? "")
    : formatOf(root) !== undefined;
}

function formatOf(root: string): ReturnType<typeof XML_FORMATS.get> {
  return XML_FORMATS.get(root.replace(/.*:/, ""));
}

function readLines(text: string, isCut: boolean): Pick<ParsedSitemap, "entries" | "errors"> {
  const lines = text.split(/\r\n|[\r\n]/);
  if (isCut) lines.pop();
  const entries = [];
  const others: number[] = [];
  for (const [index, written] of lines.entries()) {
    // A list that went through a spreadsheet has quotes and empty columns.
    const line = written.trim().replace(/^"(.*)"[,;]*$|^[,;]+$/, "$1");
    if (line === "" || line.startsWith("#")) continue;
    const url = isWebAddress(line) && !line.includes("\t") ? normaliseUrl(line) : null;
    if (url) entries.push(bareEntry(url));
    else others.push(index + 1);
  }
  const fault = `has ${plural(others.length, "line")} without an http(s) URL, the first being line ${others[0]}`;
  return { entries, errors: others.length > 0 ? [fault] : [] };
}

/** Reads one file of any format, known by its bytes alone. `fault` says why the bytes may be incomplete. */
export async function parseSitemap(raw: Buffer, base?: string, fault: string | null = null): Promise<ParsedSitemap> {
  let [bytes, error] = [raw, fault];
  // A server may compress a `.gz` file once more.
  for (let layer = 0; layer < 2 && isGzip(bytes); layer++) {
    const inflated = await gunzip(bytes);
    [bytes, error] = [inflated.bytes, error ?? inflated.error];
  }
  const size = bytes.length;
  const refused = (reason: string): ParsedSitemap => ({
    format: null,
    entries: [],
    errors: [error ?? reason],
    bytes: size,
  });
  bytes = asUtf8(bytes);
  const root = rootElement(bytes.toString("utf8", 0, HEAD_BYTES));
  if (root === null) {
    const { entries, errors } = readLines(bytes.toString("utf8"), error !== null);
    if (entries.length === 0) return refused(size === 0 ? "is empty" : "is not a sitemap: it holds no http(s) URL");
    return { format: "text", entries, errors: error ? [error, ...errors] : errors, bytes: size };
  }
  const kind = formatOf(root);
  if (!kind) {
    const isHtml = /^(?:html|head|body|title|meta|div|p|h1|script)$/i.test(root);
    return refused(isHtml ? "is an HTML page, not a sitemap" : `is not a sitemap: its root element is <${root}>`);
  }
  const { entries, errors } = readXmlEntries(bytes, root, kind, base);
  const told = error ? [error, ...errors.filter((other) => !other.startsWith("is cut off"))] : errors;
  return { format: kind.format, entries, errors: told, bytes: size };
}
