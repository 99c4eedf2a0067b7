import { unique } from "../../../core/collections.ts";
import { sha256 } from "../../../core/hash.ts";

export const COMMENTS = ".comments";
export const ANNOTATIONS = ".annotations";

/** File systems take 255 bytes, and a name also gets an ending. */
const NAME_BYTES = 200;

const cleaned = (segment: string, others: RegExp): string => segment.replace(others, "-").replace(/^-+|-+$/g, "");

const isUsable = (segment: string): boolean => !/^\.{0,2}$/.test(segment);

const shortened = (name: string): string =>
  Buffer.byteLength(name) > NAME_BYTES ? `${[...name].slice(0, 40).join("")}-${sha256(name).slice(0, 16)}` : name;

/** The path that a page's notes are kept under. */
export function noteKey(address: string): string {
  const segments = address.normalize().split("/");
  return segments
    .map((segment) => {
      const name = cleaned(segment, /[^\p{L}\p{M}\p{N}._-]+/gu);
      return isUsable(name) ? shortened(name) : sha256(segment).slice(0, 16);
    })
    .join("/");
}

/** memex drops every letter outside ASCII, and has no name for a page that is left with none. */
function memexKey(address: string): string[] {
  const segments = address.split("/").map((segment) => cleaned(segment, /[^A-Za-z0-9._-]+/g));
  return segments.every(isUsable) ? [segments.join("/")] : [];
}

/** Every key that may hold notes for a page with these addresses, the one to write to first. */
export function noteKeys(addresses: readonly string[]): string[] {
  return unique(addresses.filter(Boolean).flatMap((address) => [noteKey(address), ...memexKey(address)]));
}

export const commentFile = (key: string): string => `${COMMENTS}/${shortened(key.replaceAll("/", "__"))}.jsonl`;

export const annotationFolder = (key: string): string => `${ANNOTATIONS}/${key}`;
