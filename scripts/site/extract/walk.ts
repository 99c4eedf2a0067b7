import { load } from "cheerio/slim";
import { SITE_LIMITS } from "../../core/limits/site.ts";
import { detached } from "../../core/text.ts";
import { oneLine } from "../../core/wording.ts";
import { MainText } from "./main-text.ts";
import { isNamedNavigation } from "./named-navigation.ts";

type Attributes = Partial<Record<string, string>>;

/** The part of cheerio's nodes that the walk reads. */
export interface TreeNode {
  type: string;
  name?: string;
  data?: string;
  attribs?: Attributes;
  children?: TreeNode[];
}

/** Where on the page a node stands. */
export interface Place {
  inMain: boolean;
  inArticle: boolean;
  /** Navigation, sidebars, the banner and the footer. */
  inChrome: boolean;
  isHidden: boolean;
  inSvg: boolean;
  /** In a heading, code, a control or navigation known by its class, where no link can be added. */
  isFixed: boolean;
}

export interface Labelled {
  place: Place;
  text: string;
  /** Of the images inside. */
  alt: string;
}

export type FoundLink = Labelled & { attributes: Attributes; isListed: boolean };
export type FoundHeading = Labelled & { level: number };
export type ElementVisitor = (name: string, attributes: Attributes, place: Place, node: TreeNode) => void;

const names = (list: string): Set<string> => new Set(list.split(" "));
const BLOCKS = names(
  "address article aside blockquote body button caption center dd details dialog div dl dt fieldset figcaption figure " +
    "footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol option p pre section select summary " +
    "table tbody td textarea tfoot th thead tr ul",
);
const HEADINGS = names("h1 h2 h3 h4 h5 h6");
const UNREAD = names("script style title iframe");
const FIXED = names("h1 h2 h3 h4 h5 h6 pre code kbd samp tt var button label select textarea summary th");
const CHROME = names("nav aside footer");
const CHROME_ROLES = names("navigation complementary contentinfo banner");
const NEVER_NESTS = names("area base br col dd dt embed hr img input li link meta option p source td th tr track wbr");

function placeInside(outer: Place, name: string, attributes: Attributes): Place {
  const role = attributes.role?.trim().toLowerCase() ?? "";
  const isHidden = name === "noscript" || name === "svg" || attributes.hidden !== undefined;
  const isMain = name === "main" || role === "main";
  const isBanner = name === "header" && !outer.inMain && !outer.inArticle;
  const isChrome = CHROME.has(name) || CHROME_ROLES.has(role) || isBanner;
  const isArticle = name === "article" || role === "article";
  const isFixed = FIXED.has(name) || isNamedNavigation(name, attributes);
  if (!(isHidden || isMain || isChrome || isArticle || isFixed)) return outer;
  return {
    inMain: outer.inMain || isMain,
    inArticle: outer.inArticle || isArticle,
    inChrome: isChrome || (outer.inChrome && !(isMain && !outer.inMain)),
    isHidden: outer.isHidden || isHidden,
    inSvg: outer.inSvg || name === "svg",
    isFixed: isFixed || (outer.isFixed && !isMain),
  };
}

/** The markup up to where its nesting passes the limit. A short page cannot get there. */
export function withinNesting(markup: string): string {
  if (markup.length < SITE_LIMITS.htmlNesting * 20) return markup;
  const open = new Map<string, number>();
  let depth = 0;
  for (const { 1: slash, 2: tag = "", 3: selfClosing, index } of markup.matchAll(
    /<(\/?)([a-z][\w-]*)[^<>]{0,2000}?(\/?)>/gi,
  )) {
    const name = tag.toLowerCase();
    const count = open.get(name) ?? 0;
    if (selfClosing || NEVER_NESTS.has(name) || (slash && count === 0)) continue;
    open.set(name, count + (slash ? -1 : 1));
    depth += slash ? -1 : 1;
    if (depth > SITE_LIMITS.htmlNesting) return markup.slice(0, index);
  }
  return markup;
}

/** One pass over a page's tree, with a stack of its own so that deep nesting cannot overflow the call stack. */
export class PageWalk {
  readonly links: FoundLink[] = [];
  readonly headings: FoundHeading[] = [];
  private readonly inside: MainText;
  private readonly outside: MainText;
  private hasMain = false;
  private link: FoundLink | null = null;
  private heading: FoundHeading | null = null;

  constructor(markup: string, keepsPassages: boolean, visit: ElementVisitor) {
    [this.inside, this.outside] = [new MainText(keepsPassages), new MainText(keepsPassages)];
    const root = load(markup, { xml: { xmlMode: false, decodeEntities: true } }).root()[0] as TreeNode;
    const top = { inMain: false, inArticle: false, inChrome: false, isHidden: false, inSvg: false, isFixed: false };
    const stack = [{ node: root, place: top, next: 0 }];
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      const node = frame.node.children?.[frame.next++];
      if (!node) {
        this.close(frame.node.name ?? "", frame.place);
        stack.pop();
      } else if (node.type === "text") this.addText(node.data ?? "", frame.place);
      else if (node.name && node.attribs && node.name !== "template") {
        const place = placeInside(frame.place, node.name, node.attribs);
        visit(node.name, node.attribs, place, node);
        if (UNREAD.has(node.name)) continue;
        this.open(node.name, node.attribs, place);
        stack.push({ node, place, next: 0 });
      }
    }
    this.mainText.endBlock();
  }

  get mainText(): MainText {
    return this.hasMain ? this.inside : this.outside;
  }

  isContent(place: Place): boolean {
    return !place.inChrome && !place.isHidden && (place.inMain || !this.hasMain);
  }

  private textAt(place: Place): MainText {
    return place.inMain ? this.inside : this.outside;
  }

  private addText(text: string, place: Place): void {
    if (this.link && !place.inSvg) this.link.text += text;
    if (this.heading && !place.inSvg) this.heading.text += text;
    if (this.isContent(place)) this.textAt(place).add(text, !place.isFixed && !this.link);
  }

  private partWords(place: Place): void {
    if (this.link) this.link.text += " ";
    if (this.heading) this.heading.text += " ";
    if (!place.isHidden) this.textAt(place).endBlock();
  }

  private open(name: string, attributes: Attributes, place: Place): void {
    if (place.inMain && !place.isHidden) this.hasMain = true;
    if (BLOCKS.has(name)) this.partWords(place);
    if (name === "br") this.addText(" ", place);
    else if (name === "img") {
      for (const holder of [this.link, this.heading]) if (holder) holder.alt += ` ${attributes.alt ?? ""}`;
    } else if (name === "a" || name === "area") {
      const alt = name === "area" ? (attributes.alt ?? "") : "";
      const isListed = this.textAt(place).isAtBlockStart;
      const link = attributes.href === undefined ? null : { place, attributes, text: "", alt, isListed };
      if (link) this.links.push(link);
      // This parser nests an `<a>` in an unclosed one, where a browser ends the first.
      if (name === "a") this.link = link;
    } else if (isHeading(name) && !place.inSvg) {
      this.heading = { place, level: Number(name[1]), text: "", alt: "" };
      this.headings.push(this.heading);
    }
  }

  private close(name: string, place: Place): void {
    if (BLOCKS.has(name)) this.partWords(place);
    if (name === "a") this.link = null;
    else if (this.heading && isHeading(name)) {
      if (this.isContent(place)) this.textAt(place).heading = labelOf(this.heading) || null;
      this.heading = null;
    }
  }
}

/** The text of an element that holds nothing else, such as a title or a script. */
export function ownText({ children = [] }: TreeNode): string {
  return children.map((child) => child.data ?? "").join("");
}

function isHeading(name: string): boolean {
  return HEADINGS.has(name);
}

export function labelOf({ text, alt }: Labelled): string {
  return detached(oneLine(text) || oneLine(alt));
}
