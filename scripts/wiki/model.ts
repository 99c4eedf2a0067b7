import { memoize } from "../core/collections.ts";
import { errorMessage, UserError } from "../core/errors.ts";
import { isPage } from "./layout.ts";
import { type Link, type Outline, outlineOf } from "./links/outline.ts";
import { type StampedOutline, savedOutlines, saveOutlines } from "./links/outline-cache.ts";
import { createResolver, type Resolution, type Resolver } from "./links/resolver.ts";
import { listFiles, type Page, parsePage, readPage, stampOf } from "./pages.ts";
import { hasFile, type Wiki } from "./wiki.ts";

export interface ResolvedLink extends Link {
  to: Resolution;
}

interface OutlinedPage extends Page {
  stamp: string;
  outline: Outline;
  /** Why the page could not be read. It then counts as empty, so that links to it still hold. */
  fault?: string;
}

export interface LinkedPage extends OutlinedPage {
  links: ResolvedLink[];
}

/** The whole wiki in memory. */
export interface WikiModel {
  wiki: Wiki;
  files: string[];
  pages: LinkedPage[];
  byPath: Map<string, LinkedPage>;
  resolve: Resolver;
}

/** Fewer pages than this are parsed sooner than their outlines are saved. */
const PAGES_WORTH_SAVING = 50;

async function outlinedPage(
  wiki: Wiki,
  path: string,
  known?: OutlinedPage,
  saved?: StampedOutline,
): Promise<OutlinedPage> {
  const stamp = stampOf(wiki, path);
  if (known?.stamp === stamp) return known;
  try {
    const page = await readPage(wiki, path);
    return { ...page, stamp, outline: saved?.stamp === stamp ? saved.outline : outlineOf(page.text) };
  } catch (error) {
    const fault = error instanceof UserError ? error.reason : errorMessage(error);
    return { ...(await parsePage(path, "")), stamp, outline: outlineOf(""), fault };
  }
}

export interface LoadOptions {
  /** Only the files that changed since this model are read again. */
  earlier?: WikiModel;
  /** Write nothing, not even under `.state/`. */
  isReadOnly?: boolean;
}

/** Reads every page and resolves its links. */
export async function loadModel(wiki: Wiki, { earlier, isReadOnly }: LoadOptions = {}): Promise<WikiModel> {
  const files = listFiles(wiki);
  const saved = earlier ? earlier.byPath : savedOutlines(wiki);
  const outlined: OutlinedPage[] = [];
  for (const path of files.filter(isPage)) {
    outlined.push(await outlinedPage(wiki, path, earlier?.byPath.get(path), saved.get(path)));
  }
  const readable = outlined.filter(({ fault }) => !fault);
  const parsed = readable.filter(({ path, stamp }) => saved.get(path)?.stamp !== stamp);
  if (!isReadOnly && parsed.length >= PAGES_WORTH_SAVING) saveOutlines(wiki, readable);
  const exists = memoize((path: string) => hasFile(wiki, path));
  const resolve = createResolver({ pages: outlined, files, exists, rootPath: wiki.config.root });
  const pages = outlined.map((page) => ({
    ...page,
    links: page.outline.links.map((link) => ({ ...link, to: resolve(page.path, link) })),
  }));
  return { wiki, files, pages, byPath: new Map(pages.map((page) => [page.path, page])), resolve };
}
