import { slug as headingId } from "github-slugger";
import type { Token } from "markdown-it";
import { type Html, html } from "../../../core/reporters/html.ts";
import { type LinkTarget, percentDecode } from "../../links/resolver.ts";
import { assetHref, contentHref, type LinkStyle } from "../addresses.ts";
import { pageIn, type Site } from "../content/site.ts";
import { treeOf } from "../content/tree.ts";
import { plainTextOf, targetOf } from "./parser.ts";

export interface LinkContext extends LinkStyle {
  site: Site;
  /** The file that relative links start from. */
  from: string;
  /** A reader's note shows no images, which would tell their host who reads the page. */
  isPage: boolean;
}

type Destination = { href: string; kind: "internal" | "external" | "asset" } | { kind: "dead" | "elsewhere" };

const IMAGE = /\.(?:png|jpe?g|gif|svg|webp|avif|bmp|ico)$/i;

const REASONS = { dead: "No such page or file", elsewhere: "Not part of this site" };

function fragmentOf({ form, target }: LinkTarget): string {
  const name = /#(.+)/s.exec(target)?.[1];
  if (!name || name.startsWith("^")) return "";
  return `#${encodeURIComponent(form === "wikilink" ? headingId(name.trim()) : percentDecode(name))}`;
}

function destinationOf(context: LinkContext, link: LinkTarget): Destination {
  const { site, from, isExport } = context;
  const to = site.resolve(from, link);
  if (to.kind === "dead") return to;
  if (to.kind === "external") {
    const href = link.target.replace(/^(?:\/\/|(?=www\.))/i, "https://");
    return /^(?:https?|mailto):/i.test(href) ? { kind: "external", href } : { kind: "elsewhere" };
  }
  const page = to.kind === "page" ? pageIn(site, to.path) : undefined;
  if (page) {
    if (isExport && page.isPrivate) return { kind: "elsewhere" };
    const isSamePage = page.file === from && link.target.startsWith("#");
    return { kind: "internal", href: (isSamePage ? "" : contentHref(context, page.address)) + fragmentOf(link) };
  }
  if (site.files.has(to.path) && context.isPage) return { kind: "asset", href: assetHref(context, to.path) };
  return treeOf(site).folders.has(to.path)
    ? { kind: "internal", href: contentHref(context, to.path) }
    : { kind: "elsewhere" };
}

function opening(to: Destination, { target }: LinkTarget, title: string | number | null): Html {
  if (!("href" in to))
    return html`<span class="${to.kind}-link" title="${REASONS[to.kind]}: ${percentDecode(target)}">`;
  const rel = to.kind === "external" && html` rel="noopener noreferrer"`;
  return html`<a class="${to.kind}" href="${to.href}"${rel}${title && html` title="${title}"`}>`;
}

const closing = (to: Destination): string => ("href" in to ? "</a>" : "</span>");

/** Turns the links, wikilinks and images among `tokens` into finished markup. */
export function writeLinks(context: LinkContext, tokens: readonly Token[]): void {
  const finish = (token: Token, markup: string): void => {
    Object.assign(token, { type: "html_inline", content: markup, children: null });
  };
  const closers: string[] = [];
  for (const token of tokens) {
    if (token.type === "link_close") finish(token, closers.pop() ?? "");
    const link = targetOf(token);
    if (!link) continue;
    const to = destinationOf(context, link);
    const start = opening(to, link, token.attrGet("title")).markup;
    if (token.type === "link_open") {
      finish(token, start);
      closers.push(closing(to));
      continue;
    }
    const label = token.type === "image" ? plainTextOf(token) : token.content;
    const isImage = token.type === "image" || (token.markup === "!" && IMAGE.test(link.target));
    if (isImage && context.isPage && "href" in to && to.kind !== "internal") {
      finish(token, html`<img src="${to.href}" alt="${label}" loading="lazy">`.markup);
    } else finish(token, start + html`${label || link.target}`.markup + closing(to));
  }
}
