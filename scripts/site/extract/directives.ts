/** Directives that take a value after a colon. Any other name before a colon is a crawler's. */
const VALUED = /^(?:max-snippet|max-image-preview|max-video-preview|unavailable_after)$/;
const OUR_AGENTS = ["robots", "googlebot"];

/** The plain directives that a robots meta tag or one `X-Robots-Tag` header gives to search engines at large. */
export function robotsDirectives(value: string): string[] {
  let applies = true;
  return value
    .toLowerCase()
    .split(/[,;]/)
    .flatMap((part) => {
      const [, name, rest = ""] = /^\s*([a-z][\w-]*)\s*:(.*)$/s.exec(part) ?? [];
      if (name && !VALUED.test(name)) applies = OUR_AGENTS.includes(name);
      const directives = name && !VALUED.test(name) ? rest : part;
      return applies ? directives.replace(/[\w-]{1,40}\s*:\s*\S*/g, "").split(/\s+/) : [];
    });
}

/** The address in a meta refresh with no delay. */
export function instantRefresh(content: string): string | null {
  const target = /^\s*0+(?:\.\d*)?(?:\s*[;,]\s*|\s+)(?:url\s*=\s*)?(.+)$/is.exec(content)?.[1]?.trim();
  return target?.replace(/^(["'])(.*?)(?:\1.*)?$/s, "$2") || null;
}

export function headerCanonicals(linkHeaders: readonly string[]): string[] {
  return linkHeaders
    .flatMap((header) => [...header.matchAll(/<([^<>]*)>([^<]*)/g)])
    .filter(([, , parameters = ""]) => /;\s*rel\s*=\s*(?:"[^"]*\bcanonical\b[^"]*"|canonical\b)/i.test(parameters))
    .map(([, target = ""]) => target);
}
