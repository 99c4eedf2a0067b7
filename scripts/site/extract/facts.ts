export interface PageLink {
  url: string;
  anchor: string;
  nofollow: boolean;
  inContent: boolean;
  /** It opens its block, as an entry in a table of contents does. */
  isListed: boolean;
  /** Where the href looks like an outside address that was mistyped: that address. */
  meant?: string;
}

export interface Heading {
  level: number;
  text: string;
  inContent: boolean;
}

/** One block of the main text that is no heading. */
export interface Passage {
  text: string;
  /** The heading above it. */
  heading: string | null;
  /** Start and end offsets, in turn, of the links and code in it. */
  taken: number[];
}

/** All that is kept of a page once its tree is dropped. */
export interface PageFacts {
  title: string | null;
  description: string | null;
  language: string | null;
  headings: Heading[];
  /** As written: the `<link>` elements, then the `Link` header. `url` is null for a malformed one. */
  canonicals: { written: string; url: string | null }[];
  /** The robots directive, as written, that keeps the page out of the index. */
  noindex: string | null;
  wordCount: number;
  schemaTypes: string[];
  /** The start of each JSON-LD block that does not parse, with the parser's reason. */
  schemaErrors: string[];
  /** Open Graph and Twitter tags that have content. */
  socialTags: string[];
  images: { total: number; missingAlt: string[] };
  links: PageLink[];
  hasScripts: boolean;
  /** Where a zero-second meta refresh leads. */
  refresh: string | null;
  /** Empty unless asked for. */
  passages: Passage[];
}

export function h1Texts({ headings }: PageFacts): string[] {
  return headings.filter(({ level }) => level === 1).map(({ text }) => text);
}

export function canonicalOf({ canonicals }: PageFacts): string | null {
  return canonicals[0]?.url ?? null;
}
