import type { PageFacts } from "./extract/facts.ts";
import { pathOf } from "./url.ts";

export type PageKind = "home" | "about" | "product" | "service" | "location" | "author" | "archive" | "post" | "page";

const BY_PATH: [PageKind, RegExp][] = [
  ["archive", /\/(?:tags?|categor(?:y|ies)|archives?|page\/\d+)(?:\/|$)|\/\d{4}(?:\/\d\d)?\/?$/],
  ["about", /^(?:\/[a-z]{2})?\/(?:about|contact)(?:-us)?(?:\/|\.html)?$/],
  ["author", /\/(?:authors?|team|people)\/./],
  ["product", /\/(?:products?|shop|store|items?)\/./],
  ["service", /\/services?\/./],
  ["location", /\/(?:locations?|stores|branches)\/./],
  ["post", /\/(?:blog|posts?|news|articles?|guides?|\d{4})\/./],
];

/** What a page is for, as far as its address and its structured data show. */
export function pageKind(url: string, facts: PageFacts | null, home: string | undefined): PageKind {
  const path = pathOf(url)
    .toLowerCase()
    .replace(/\/index\.html$/, "/");
  if (url === home || (path === "/" && !url.includes("?"))) return "home";
  const byPath = BY_PATH.find(([, pattern]) => pattern.test(path))?.[0];
  return byPath ?? (facts?.schemaTypes.includes("Product") ? "product" : "page");
}

/** Whether the page is one where visitors buy, book or get in touch. */
export function converts(url: string, kind: PageKind): boolean {
  const action = /\/(?:pricing|plans|contact|contact-us|demo|sign-?up|trial|quote|booking|buy|donate)(?:\/|\.html|$)/i;
  return kind === "product" || kind === "service" || action.test(pathOf(url));
}
