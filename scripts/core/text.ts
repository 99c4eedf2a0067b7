import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { memoize } from "./collections.ts";
import { explainSystemError, UserError } from "./errors.ts";
import { FILE_LIMITS } from "./limits/files.ts";
import { decodeWithStrays, encodeWithStrays, isMostlyUtf8 } from "./stray-bytes.ts";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

/** How a file was saved: all that is needed to save it the same way again. */
export interface TextForm {
  encoding: Encoding;
  bom: boolean;
  /** UTF-8 but for a few bytes. */
  hasStrays?: true;
}

export interface DecodedText extends TextForm {
  /** Without the byte-order mark. Line endings are untouched. */
  text: string;
}

/** Bytes 0x80 to 0x9F, which Node 20's own decoder reads as Latin-1. */
const WINDOWS_1252_HIGH = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function formByBom(bytes: Uint8Array): TextForm | null {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { encoding: "utf-8", bom: true };
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { encoding: "utf-16le", bom: true };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { encoding: "utf-16be", bom: true };
  return null;
}

/** UTF-16 without a mark shows in mostly-ASCII text as a NUL in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): Encoding | null {
  const head = bytes.subarray(0, 512);
  if (!head.includes(0)) return null;
  const nulsAt = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [nulsAt(0), nulsAt(1)];
  if (odd > head.length / 4 && even <= odd / 20) return "utf-16le";
  return even > head.length / 4 && odd <= even / 20 ? "utf-16be" : null;
}

/** By byte-order mark, else UTF-16 or UTF-8 where the bytes fit, else Windows-1252. */
export function detectForm(bytes: Uint8Array): TextForm {
  const encoding = (): Encoding => unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  return formByBom(bytes) ?? { encoding: encoding(), bom: false };
}

export function decodeAs(bytes: Uint8Array, { encoding, bom, hasStrays }: TextForm): string {
  const skipped = bom ? (encoding === "utf-8" ? 3 : 2) : 0;
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).subarray(skipped);
  if (encoding === "utf-8") return hasStrays ? decodeWithStrays(body) : body.toString("utf8");
  if (encoding === "utf-16le") return body.toString("utf16le");
  if (encoding === "utf-16be") return swapPairs(body).toString("utf16le");
  return body.toString("latin1").replace(/[\x80-\x9f]/g, (high) => WINDOWS_1252_HIGH.charAt(high.charCodeAt(0) - 0x80));
}

/** The one decoder for files that people save. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const detected = detectForm(bytes);
  const hasStrays = detected.encoding === "windows-1252" && isMostlyUtf8(Buffer.from(bytes));
  const form: TextForm = hasStrays ? { encoding: "utf-8", bom: false, hasStrays } : detected;
  return { ...form, text: decodeAs(bytes, form) };
}

/** Source code is read as compilers read it: by its mark, else as UTF-8 with replacement characters. */
export function decodeSource(bytes: Uint8Array): string {
  return decodeAs(bytes, formByBom(bytes) ?? { encoding: "utf-8", bom: false });
}

/** The inverse of `decodeAs`. In Windows-1252, a character that it lacks becomes `?`. */
export function encodeText(text: string, { encoding, bom, hasStrays }: TextForm): Buffer {
  const marked = bom ? `\ufeff${text}` : text;
  if (encoding === "utf-8") return hasStrays ? encodeWithStrays(marked) : Buffer.from(marked, "utf8");
  if (encoding === "utf-16le") return Buffer.from(marked, "utf16le");
  if (encoding === "utf-16be") return swapPairs(Buffer.from(marked, "utf16le"));
  const narrow = text.replace(/[\u0100-\u{10ffff}]/gu, (wide) => {
    const index = WINDOWS_1252_HIGH.indexOf(wide);
    return index < 0 ? "?" : String.fromCharCode(0x80 + index);
  });
  return Buffer.from(narrow, "latin1");
}

function swapPairs(bytes: Buffer): Buffer {
  return Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2))).swap16();
}

export interface ReadOptions {
  /** The name that errors give the file. */
  shownAs?: string;
  maxBytes?: number;
}

/** Reads a regular file of bounded size. Anything else is a `UserError`. */
export function readBytes(
  path: string,
  { shownAs = path, maxBytes = FILE_LIMITS.textBytes }: ReadOptions = {},
): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new UserError("is not a regular file", { file: shownAs, remedy: "Name a text file" });
    if (stats.size > maxBytes) {
      const reason = `is ${stats.size} bytes, over the limit of ${maxBytes}`;
      throw new UserError(reason, { file: shownAs, remedy: "Split it, or leave it out" });
    }
    return readFileSync(path);
  } catch (error) {
    throw explainSystemError(error, shownAs);
  }
}

/** Reads and decodes a user's text file. A missing, huge or binary one is a `UserError`. */
export function readText(path: string, options: ReadOptions = {}): DecodedText {
  const decoded = readQuietly(path, options);
  if (decoded.encoding === "windows-1252" && OTHER_SCRIPT.test(decoded.text)) warnOfCodePage(options.shownAs ?? path);
  return decoded;
}

/** Western text has no four such characters in a row. Cyrillic, Greek or Chinese in a code page does. */
const OTHER_SCRIPT = /[\xc0-\xff][^\0-\x7f]{3}|[^\0-\x7f]{3}[\xc0-\xff]/;

const warnOfCodePage = memoize((file: string): boolean =>
  process.stderr.write(
    `bearings: ${JSON.stringify(file)} is in a code page other than Windows-1252, so its letters are misread. Save it as UTF-8\n`,
  ),
);

function readQuietly(path: string, options: ReadOptions): DecodedText {
  const decoded = decodeText(readBytes(path, options));
  if (decoded.text.slice(0, FILE_LIMITS.sniffBytes).includes("\0")) {
    throw new UserError("is not a text file", { file: options.shownAs ?? path, remedy: "Save it as UTF-8" });
  }
  return decoded;
}

/** For a file that may well be absent: its text, or null if it cannot be read. */
export function tryReadText(path: string, options: ReadOptions = {}): string | null {
  try {
    return readQuietly(path, options).text;
  } catch {
    return null;
  }
}

/** A copy that does not keep the text it was cut from in memory, as V8's slices of 13 characters or more do. */
export function detached(piece: string): string {
  return piece.length < 13 ? piece : ` ${piece}`.slice(1);
}
