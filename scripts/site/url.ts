const TRACKING = /^(?:utm_[^=]*|gclid|fbclid|msclkid|mc_cid|mc_eid)(?:=|$)/i;

/**
 * The absolute form by which URLs are compared, or null for one that is not http(s).
 * Path case, the trailing slash and the order of parameters stay, since servers tell those apart.
 */
export function normaliseUrl(reference: string, base?: string): string | null {
  let url: URL;
  try {
    url = new URL(reference, base);
  } catch {
    return null;
  }
  if (url.protocol !== "http:" && url.protocol !== "https:") return null;
  let href = withoutFragment(url.href);
  const queryAt = href.indexOf("?");
  if (queryAt >= 0) {
    const parameters = href.slice(queryAt + 1).split("&");
    const kept = parameters.filter((parameter) => !TRACKING.test(parameter)).join("&");
    href = href.slice(0, queryAt) + (kept ? `?${kept}` : "");
  }
  return href.includes("%") ? href.replace(/%[0-9a-f]{2}/gi, (code) => code.toUpperCase()) : href;
}

export function withoutFragment(reference: string): string {
  const at = reference.indexOf("#");
  return at < 0 ? reference : reference.slice(0, at);
}

export function isWebAddress(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

// These take normalised URLs, whose path always starts at the third slash.

export function originOf(url: string): string {
  const origin = url.slice(0, url.indexOf("/", 8));
  return origin.includes("@") ? new URL(url).origin : origin;
}

export function pathAndQuery(url: string): string {
  return url.slice(url.indexOf("/", 8));
}

export function pathOf(url: string): string {
  return pathAndQuery(url).split("?", 1)[0] ?? "/";
}

/** `/a/b/` for `/a/b/c` and for `/a/b/c/`. */
export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf("/", path.length - 2) + 1) || "/";
}

export function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The host without `www.`, which is how a site's owner thinks of it. */
export function siteName(url: string): string {
  return new URL(url).host.replace(/^www\./, "");
}
