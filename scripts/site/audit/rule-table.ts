import type { Severity } from "../../core/findings.ts";

export const WEIGHTS: Record<Severity, number> = { critical: 10, high: 5, medium: 2, low: 1, info: 0 };

interface RuleFacts {
  /** What to do about it across the site. A finding has the fix for its own page. */
  advice: string;
  /** It takes a tag or a template change, and no writing. */
  isEasy?: true;
}

export const RULES = {
  "fetch-failed": { advice: "Restore these URLs, redirect them, or take them out of the sitemap." },
  noindex: { advice: "Remove noindex from the pages that should be found in search.", isEasy: true },
  "title-missing": { advice: "Print a <title> on every page, from its main heading.", isEasy: true },
  "title-length": { advice: "Bring titles to 50–60 characters, with the page's subject first." },
  "title-duplicate": { advice: "Add to each title what sets its page apart, such as its section." },
  "description-missing": { advice: "Print a meta description, from a summary field or the opening paragraph." },
  "description-length": { advice: "Bring descriptions to 150–160 characters." },
  "description-duplicate": { advice: "Replace the shared description with one for each page." },
  "h1-missing": { advice: "Mark up each page's main heading as <h1>.", isEasy: true },
  "h1-multiple": { advice: "Keep one <h1> on each page, and make the others <h2>.", isEasy: true },
  "heading-skip": { advice: "Let headings go down one level at a time, and set their size in CSS.", isEasy: true },
  "keyword-title": { advice: "Put the keyword in the title of the page that should rank for it." },
  "keyword-h1": { advice: "Put the keyword in the H1 of the page that should rank for it." },
  "link-density": { advice: "Link related pages from the text. bearings link-plan says which, and where." },
  "broken-link": { advice: "Correct or remove each link, or redirect its target.", isEasy: true },
  "image-alt": { advice: 'Describe each image in its alt text, or give a decorative one alt="".' },
  "word-count": { advice: "Expand thin pages, and check that very long ones keep to one subject." },
  "canonical-missing": { advice: "Print a canonical link to the page's own URL.", isEasy: true },
  "canonical-invalid": { advice: "Give each page one absolute canonical URL that answers 200.", isEasy: true },
  "canonical-other": { advice: "Confirm that these pages are meant to give way to another URL." },
  "schema-missing": { advice: "Add JSON-LD of the type that fits each kind of page." },
  "schema-invalid": { advice: "Write JSON-LD with a JSON serialiser, not by joining strings.", isEasy: true },
  "og-missing": { advice: "Print og:title, og:description and og:image.", isEasy: true },
  "twitter-card": { advice: "Print a twitter:card tag.", isEasy: true },
  redirect: { advice: "Use the final URLs in links and in the sitemap." },
  "js-rendered": { advice: "Render the content on the server, or audit a pre-rendered build." },
} as const satisfies Record<string, RuleFacts>;

export type RuleId = keyof typeof RULES;

export function factsOf(rule: RuleId): RuleFacts {
  return RULES[rule];
}
