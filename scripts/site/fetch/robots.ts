import { normaliseUrl, pathAndQuery } from "../url.ts";

export const ROBOTS_TOKEN = "bearings";

export interface Robots {
  allows(url: string): boolean;
  /** Seconds. */
  crawlDelay: number;
  sitemaps: string[];
  /** Why the file could not be read, in which case nothing is allowed. */
  failure: string | null;
}

interface Rule {
  allows: boolean;
  length: number;
  /** The literal text between the pattern's stars. */
  pieces: string[];
  isAnchored: boolean;
}

interface Group {
  agents: string[];
  rules: Rule[];
  crawlDelay: number;
}

/** Patterns and paths are compared with the same characters escaped. */
function sameEscapes(text: string): string {
  return text.replace(/%[0-9a-f]{2}|[^\x21-\x7e]+/gi, (found) => {
    if (!found.startsWith("%")) return Buffer.from(found).toString("hex").toUpperCase().replace(/../g, "%$&");
    const character = String.fromCharCode(Number.parseInt(found.slice(1), 16));
    return /[\w.~-]/.test(character) ? character : found.toUpperCase();
  });
}

function ruleOf(allows: boolean, written: string): Rule {
  const pattern = sameEscapes(written);
  const isAnchored = pattern.endsWith("$");
  return {
    allows,
    length: pattern.length,
    isAnchored,
    pieces: (isAnchored ? pattern.slice(0, -1) : pattern).split("*"),
  };
}

/** Takes each piece at its first place, so that many stars cost no backtracking. */
function matches({ pieces, isAnchored }: Rule, path: string): boolean {
  let at = 0;
  for (const [index, piece] of pieces.entries()) {
    const mustEnd = isAnchored && index === pieces.length - 1;
    const found = mustEnd ? path.length - piece.length : index === 0 ? 0 : path.indexOf(piece, at);
    if (found < at || (index === 0 && found !== 0) || !path.startsWith(piece, found)) return false;
    at = found + piece.length;
  }
  return true;
}

/** RFC 9309, with `Crawl-delay` and `Sitemap`. */
export function parseRobots(text: string, url: string): Robots {
  const groups: Group[] = [];
  const sitemaps: string[] = [];
  let isNamingAgents = false;
  for (const line of text.split(/[\r\n]+/)) {
    const [, name = "", written = ""] = /^\s*([\w-]+)\s*:([^#]*)/.exec(line) ?? [];
    const [key, value] = [name.toLowerCase(), written.trim()];
    if (key === "user-agent" && !isNamingAgents) groups.push({ agents: [], rules: [], crawlDelay: 0 });
    if (["user-agent", "allow", "disallow", "crawl-delay"].includes(key)) isNamingAgents = key === "user-agent";
    const group = groups.at(-1);
    const sitemap = key === "sitemap" && value ? normaliseUrl(value, url) : null;
    if (sitemap) sitemaps.push(sitemap);
    if (!group || !value) continue;
    if (key === "user-agent") group.agents.push(/^(?:\*|[a-z_-]*)/.exec(value.toLowerCase())?.[0] ?? "");
    if (key === "allow" || key === "disallow") group.rules.push(ruleOf(key === "allow", value));
    if (key === "crawl-delay" && Number(value) > 0) group.crawlDelay = Number(value);
  }
  const named = groups.filter(({ agents }) => agents.includes(ROBOTS_TOKEN));
  const ours = named.length > 0 ? named : groups.filter(({ agents }) => agents.includes("*"));
  const rules = ours
    .flatMap((group) => group.rules)
    .sort((a, b) => b.length - a.length || Number(b.allows) - Number(a.allows));
  return {
    allows(address) {
      const path = sameEscapes(pathAndQuery(address));
      return path === "/robots.txt" || (rules.find((rule) => matches(rule, path))?.allows ?? true);
    },
    crawlDelay: ours.reduce((longest, group) => Math.max(longest, group.crawlDelay), 0),
    sitemaps,
    failure: null,
  };
}
