const PLACE = "(?:site|page|main|top|bottom|side|sub|doc|docs|local|global|primary|header|footer)[-_]?";
const PART = "[-_]?(?:header|footer|bar|menu|links|list|top|bottom)";
const KIND = "(?:nav|navigation|footer|toc|table[-_]?of[-_]?contents|breadcrumbs?|pager|pagination)";
/** The whole name must say so: `has-nav` and `nav-content` wrap a page's text, and a bare `menu` may list dishes. */
const NAME = new RegExp(`(?:^|\\s)(?:(?:${PLACE})?${KIND}(?:${PART})?|${PLACE}menu|menu${PART})(?:\\s|$)`, "i");
const CONTAINERS = new Set(["div", "ul", "ol", "dl", "table", "td", "p", "span", "details"]);

/** Navigation or a table of contents that only its class or id marks as one. */
export function isNamedNavigation(element: string, { class: classes, id }: Partial<Record<string, string>>): boolean {
  // A section's id is often made from its heading, and a chapter may be about navigation.
  const ownId = classes?.includes("sect") ? undefined : id;
  return CONTAINERS.has(element) && [classes, ownId].some((names) => names !== undefined && NAME.test(names));
}
