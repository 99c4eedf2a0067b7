import { chmodSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { explainSystemError, UserError } from "./errors.ts";
import { realLocation } from "./paths.ts";
import { decodeText, encodeText, readBytes } from "./text.ts";

/**
 * Writes by temporary file and rename, so that a crash leaves the old file or the new one.
 * A symbolic link is written through, and the file keeps its mode. Confine the path with `pathInside` first.
 */
export function writeAtomic(path: string, content: string | Uint8Array, shownAs = path): void {
  const destination = realLocation(path);
  const temporary = join(dirname(destination), `.${basename(destination).slice(0, 100)}.${process.pid}.tmp`);
  let started = false;
  try {
    const mode = writableMode(destination, shownAs);
    mkdirSync(dirname(destination), { recursive: true });
    rmSync(temporary, { force: true });
    started = true;
    writeFileSync(temporary, content, { flag: "wx", mode });
    if (mode !== undefined) chmodSync(temporary, mode);
    renameSync(temporary, destination);
  } catch (error) {
    if (started) rmSync(temporary, { force: true });
    throw explainSystemError(error, shownAs);
  }
}

/** The mode of the file, if there is one. A rename would replace a read-only file, so that is checked here. */
export function writableMode(path: string, shownAs = path): number | undefined {
  const mode = statSync(path, { throwIfNoEntry: false })?.mode;
  if (mode !== undefined && (mode & 0o222) === 0) {
    throw new UserError("is read-only", { file: shownAs, remedy: "Make it writable and run again" });
  }
  return mode === undefined ? undefined : mode & 0o7777;
}

/** `text` in the encoding of the file that it will replace, or UTF-8 for a new file. Refuses where a byte would be lost. */
export function encodeLike(path: string, text: string, shownAs = path): Buffer {
  if (!statSync(path, { throwIfNoEntry: false })) return Buffer.from(text);
  const bytes = readBytes(path, { shownAs });
  const old = decodeText(bytes);
  if (encodeText(old.text, old).equals(bytes)) return encodeText(text, old);
  const reason = `holds bytes that are not valid ${old.encoding}, which an edit would lose`;
  throw new UserError(reason, { file: shownAs, remedy: "Save it as UTF-8 and run again" });
}

/** Saves a user's text file the way it was saved before: same encoding, same byte-order mark. */
export function writeText(path: string, text: string, shownAs = path): void {
  writeAtomic(path, encodeLike(path, text, shownAs), shownAs);
}
