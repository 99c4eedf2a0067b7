import { listed } from "../../../core/wording.ts";
import { type PageKind, pageKind } from "../../page-kind.ts";
import { type Check, reading } from "../check.ts";
import { asAttribute, subjectOf } from "../drafts.ts";

const FITTING_TYPES: Record<PageKind, [main: string, ...others: string[]]> = {
  home: ["Organization", "WebSite"],
  post: ["Article", "BreadcrumbList"],
  product: ["Product", "Offer"],
  service: ["Service"],
  location: ["LocalBusiness"],
  author: ["Person"],
  about: ["Organization"],
  archive: ["CollectionPage", "BreadcrumbList"],
  page: ["WebPage", "BreadcrumbList"],
};

export const structuredData: Check = (page, { brand, home }) => {
  const { schemaTypes, schemaErrors } = page.facts;
  const kind = pageKind(page.url, page.facts, home);
  const [type, ...others] = FITTING_TYPES[kind];
  const expected = [type, ...others].join(" and ");
  if (schemaErrors.length > 0) {
    return [
      reading("Structured data", "JSON-LD that does not parse", "valid JSON", {
        rule: "schema-invalid",
        severity: "high",
        evidence: schemaErrors.slice(0, 3).join("; "),
        message: "A JSON-LD block does not parse, so search engines ignore it.",
        fix: `Mend its syntax. ${schemaErrors[0]}`,
      }),
    ];
  }
  if (schemaTypes.length > 0) return [reading("Structured data", listed(schemaTypes, 6), `a type, such as ${type}`)];
  const name = (type === "Organization" && brand) || subjectOf(page, brand);
  const data = {
    "@context": "https://schema.org",
    "@type": type,
    [type === "Article" ? "headline" : "name"]: name,
    url: page.url,
  };
  const block = `<script type="application/ld+json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`;
  return [
    reading("Structured data", "none", expected, {
      rule: "schema-missing",
      severity: "medium",
      message: "The page has no structured data.",
      fix: `Add ${expected} markup, starting from ${block}`,
    }),
  ];
};

export const socialTags: Check = (page, { brand }) => {
  const { socialTags: present, description } = page.facts;
  const values = {
    "og:title": subjectOf(page, brand),
    "og:description": description ?? "(the meta description)",
    "og:image": "(the URL of a 1200×630 image)",
  };
  const missing = Object.entries(values).filter(([tag]) => !present.includes(tag) && !present.includes(`${tag}:url`));
  const names = listed(missing.map(([tag]) => tag));
  const hasCard = present.includes("twitter:card");
  return [
    reading(
      "Open Graph",
      missing.length > 0 ? `no ${names}` : "all three",
      listed(Object.keys(values)),
      missing.length > 0 && {
        rule: "og-missing",
        severity: "medium",
        message: `The page lacks ${names}, which link previews use.`,
        fix: `Add ${missing.map(([tag, value]) => `<meta property="${tag}" content="${asAttribute(value)}">`).join(" ")}`,
      },
    ),
    reading(
      "Twitter card",
      hasCard ? "present" : "none",
      "twitter:card",
      !hasCard && {
        rule: "twitter-card",
        severity: "low",
        message: "The page has no twitter:card tag.",
        fix: 'Add <meta name="twitter:card" content="summary_large_image"> to <head>.',
      },
    ),
  ];
};
