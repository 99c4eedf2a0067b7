import picomatch from "picomatch";
import { decodePath, isWebAddress, pathAndQuery, pathOf } from "../url.ts";

export const TAG_PAGE = "a tag page";

const PATTERNS: [reason: string, pattern: RegExp][] = [
  ["a later page of a list", /\/page\/\d+(?:\/|\?|$)|[?&]paged?=/],
  ["an administrative URL or a feed", /\/(?:wp-admin|wp-json|feed)(?:\/|\?|$)/],
  ["an author's archive", /\/author\//],
  ["the error page", /^(?:\/[\w-]+)?\/404(?:\.html|\/)$/],
  [TAG_PAGE, /\/tags?\//],
];

/** Gives the reason for leaving a URL out of the plan, or null. A glob may be a path, with or without its slash, or a URL. */
export function exclusionByUrl(globs: readonly string[]): (url: string) => string | null {
  const paths = globs.map((glob) =>
    (isWebAddress(glob) ? glob.replace(/^https?:\/\/[^/]*/i, "") : glob).replace(/^\/+/, ""),
  );
  // As in robots.txt, a star crosses slashes and a folder takes in all below it.
  const patterns = paths.filter(Boolean).flatMap((path) => [path, `${path.replace(/\/$/, "")}/**`]);
  const matches = picomatch(patterns, { dot: true, bash: true });
  return (url) => {
    const forms = patterns.length > 0 ? [pathOf(url), decodePath(pathOf(url)), pathAndQuery(url)] : [];
    if (forms.some((form) => matches(form.slice(1)) || matches(form))) return "--exclude";
    return PATTERNS.find(([, pattern]) => pattern.test(pathAndQuery(url)))?.[0] ?? null;
  };
}
