import type * as PrismTypes from "prismjs";
import { lazy } from "../../../core/collections.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { requirePackage } from "../../../core/plugin.ts";
import { escapeHtml } from "../../../core/reporters/html.ts";

interface Catalogue {
  languages: Record<string, { alias?: string | string[] }>;
}

/** Prism stays outside the bundle, and reads a grammar when a page first needs it. */
const prism = lazy(() => {
  const core = requirePackage<typeof PrismTypes>("prismjs");
  const { languages } = requirePackage<Catalogue>("prismjs/components.js");
  const names = Object.entries(languages)
    .filter(([name]) => name !== "meta")
    .flatMap(([name, { alias = [] }]) => [name, alias].flat().map((spelling) => [spelling, name] as const));
  const grammarNames = new Map([
    ...names,
    ["jsonc", "json"],
    ["console", "bash"],
    ["mjs", "javascript"],
    ["rs", "rust"],
  ]);
  return { core, grammarNames, load: requirePackage<(name: string) => void>("prismjs/components/index.js") };
});

/** Escaped markup, or nothing where the block is to be shown plain. */
export function highlight(source: string, language: string): string {
  if (!language || source.length > WIKI_SITE_LIMITS.highlightCharacters) return "";
  const { core, grammarNames, load } = prism();
  const name = grammarNames.get(language.toLowerCase());
  if (!name) return "";
  if (!core.languages[name]) load(name);
  const grammar = core.languages[name];
  return grammar ? markup(core.tokenize(source, grammar)) : "";
}

/** Prism's own writer runs each grammar's hooks, some of which add links. */
function markup(stream: PrismTypes.TokenStream): string {
  if (typeof stream === "string") return escapeHtml(stream);
  if (Array.isArray(stream)) return stream.map(markup).join("");
  return `<span class="code-${escapeHtml(stream.type)}">${markup(stream.content)}</span>`;
}
