import { createReadStream, statSync } from "node:fs";
import { join } from "node:path";
import { compareText, memoize } from "../../core/collections.ts";
import { errorCode } from "../../core/errors.ts";
import { isInside, realLocation } from "../../core/paths.ts";
import { decodePath, normaliseUrl, originOf, pathOf } from "../url.ts";
import { type BodyWanted, emptyReply, type Reply, type Transport } from "./reply.ts";

const HTML_FILE = /\.html?$/i;

/** Build output is what git ignores, so the project's walk would list none of it. */
export async function htmlFilesIn(root: string): Promise<string[]> {
  const { globby } = await import("globby");
  const ignore = ["**/node_modules/**"];
  const settings = { cwd: root, ignore, followSymbolicLinks: false, onlyFiles: false, suppressErrors: true };
  const paths = await globby("**/*.{html,htm}", { ...settings, caseSensitiveMatch: false });
  return paths.filter((path) => isFileInside(root, path)).sort(compareText);
}

function isFileInside(root: string, path: string): boolean {
  try {
    return statSync(join(root, path)).isFile() && isInside(root, realLocation(join(root, path)));
  } catch {
    return false;
  }
}

/** A static site on disk, answering as a static host would. */
export class BuildFolder implements Transport {
  readonly root: string;
  /** Ends with a slash. */
  readonly baseUrl: string;

  constructor(root: string, baseUrl: string) {
    this.root = root;
    this.baseUrl = baseUrl;
  }

  holds(url: string): boolean {
    return originOf(url) === originOf(this.baseUrl) && `${pathOf(url)}/`.startsWith(pathOf(this.baseUrl));
  }

  urlOf(file: string): string {
    const path = file.replace(/(^|\/)index\.html$/, "$1").replace(/[%?#\\]/g, encodeURIComponent);
    return normaliseUrl(`./${path}`, this.baseUrl) ?? this.baseUrl;
  }

  readonly fileOf = memoize((url: string): string | null => {
    if (!this.holds(url)) return null;
    const path = decodePath(pathOf(url).slice(pathOf(this.baseUrl).length));
    const isFolder = path === "" || path.endsWith("/");
    const candidates = isFolder ? [`${path}index.html`] : [path, `${path}.html`, `${path}/index.html`];
    const file = candidates.find((candidate) => isFileInside(this.root, candidate));
    return file?.replace(/\/{2,}/g, "/").replace(/^\//, "") ?? null;
  });

  /** The one URL of the file that `url` reaches. */
  settle(url: string): string {
    const file = this.fileOf(url);
    return file === null ? url : this.urlOf(file);
  }

  async get(url: string, { maxBytes, htmlOnly }: BodyWanted): Promise<Reply> {
    const file = this.fileOf(url);
    if (file === null) return emptyReply(404);
    const isHtml = HTML_FILE.test(file);
    const headers = { "content-type": [isHtml ? "text/html" : "application/octet-stream"] };
    const reply = { ...emptyReply(200), headers, file };
    if (htmlOnly && !isHtml) return reply;
    try {
      const bytes = Buffer.concat(await createReadStream(join(this.root, file), { end: maxBytes }).toArray());
      return { ...reply, body: bytes.subarray(0, maxBytes), isCut: bytes.length > maxBytes };
    } catch (error) {
      return { ...emptyReply(null, `the file cannot be read (${errorCode(error)})`), file };
    }
  }
}
