// How an address becomes a link, on the server and in an export. The browser uses it too.

export interface LinkStyle {
  /** `/` on the server. In an export, the way up to its top. */
  root: string;
  isExport: boolean;
}

const SHARED_ROUTES = /^(?:search|graph|sections(?:\/[^/]+)?|open-questions|owner-actions|rules|comments)$/;
const SERVER_ROUTES =
  /^(?:inbox|sign-in|(?:open-questions|rules)\/new|api\/(?:health|graph|search|(?:comments|annotations)\/.*))$/;

export const encodePath = (path: string): string => path.split("/").map(encodeURIComponent).join("/");

/** One of our own pages, such as `graph`. An export names the file, so that it also opens from a disk. */
export function routeHref({ root, isExport }: LinkStyle, route: string, part = 1): string {
  if (isExport) return `${root}${route && `${encodePath(route)}/`}${part > 1 ? `part-${part}` : "index"}.html`;
  return `${root}${encodePath(route)}${part > 1 ? `?part=${part}` : ""}`;
}

/** A page or folder with the name of one of our routes, such as `search.md`, keeps an `.md` in its address. */
export function routeOfContent(address: string, isExport: boolean): string {
  return SHARED_ROUTES.test(address) || (!isExport && SERVER_ROUTES.test(address)) ? `${address}.md` : address;
}

export const contentHref = (style: LinkStyle, address: string): string =>
  routeHref(style, routeOfContent(address, style.isExport));

/** A static host sends no sandbox header, so a clipped web page is exported as text. */
export const exportedAssetPath = (file: string): string =>
  /\.(?:[sx]?html?|xht|xml|xslt?)$/i.test(file) ? `${file}.txt` : file;

export function assetHref({ root, isExport }: LinkStyle, file: string): string {
  if (isExport) return root + encodePath(exportedAssetPath(file));
  const isShadowed = /^(?:raw|static)\//.test(file) || routeOfContent(file, false) !== file;
  return `${root}${isShadowed ? "raw/" : ""}${encodePath(file)}`;
}
