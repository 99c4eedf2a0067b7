import { Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import { routeHref } from "../addresses.ts";
import { sidebar } from "./sidebar.ts";
import type { Screen, View } from "./view.ts";

/** Pages may show images from elsewhere. All else comes from the site, and no script is inline. */
export const CONTENT_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' https: http:; connect-src 'self'; form-action 'self'; base-uri 'none'";

const icon = (path: string): Html => html`<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`;
const MENU = icon("M4 7h16M4 12h16M4 17h16");
const SEARCH = icon("M4 11a7 7 0 1 0 14 0a7 7 0 1 0-14 0M16 16l4.5 4.5");
const THEME = icon("M20 14.5A8.5 8.5 0 0 1 9.5 4A8.5 8.5 0 1 0 20 14.5");

function account({ site, reader, isExport, root }: View): HtmlPart {
  if (isExport || site.settings.writeFeatures.length === 0) return null;
  if (reader !== null) return html`<span class="account">${reader}</span>`;
  return site.settings.auth === "token" && html`<a class="account" href="${root}sign-in">Sign in</a>`;
}

/** The whole document around a screen. */
export function frame(view: View, screen: Screen): string {
  const { root, isExport } = view;
  const { title, theme } = view.site.settings;
  const layout = screen.isWide ? "wide" : screen.aside ? "with-aside" : "plain";
  return html`<!doctype html>
<html lang="en" data-theme="${theme}" data-root="${root}"${isExport && html` data-export`}>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${isExport && html`<meta http-equiv="Content-Security-Policy" content="${new Html(CONTENT_POLICY)}">`}
<title>${screen.title === title ? title : `${screen.title} · ${title}`}</title>
<link rel="icon" href="${root}static/icon.svg">
<link rel="stylesheet" href="${root}static/site.css">
<script src="${root}static/theme.js"></script>
<script src="${root}static/site.js" defer></script>
${screen.hasGraph && html`<script src="${root}static/graph.js" defer></script>`}
</head>
<body>
<a class="skip" href="#site:main">Skip to the content</a>
<header class="bar">
<button class="icon" data-menu aria-label="Menu" aria-expanded="false" aria-controls="site:menu">${MENU}</button>
<a class="brand" href="${routeHref(view, "")}">${title}</a>
<form class="search" role="search" action="${routeHref(view, "search")}">${SEARCH}<input type="search" name="q" value="${screen.query}" placeholder="Search" aria-label="Search" autocomplete="off"><kbd>/</kbd><div class="suggestions" hidden></div></form>
${account(view)}
<button class="icon" data-theme-switch aria-label="Switch between light and dark">${THEME}</button>
</header>
<div class="layout ${layout}">
${sidebar(view, screen)}
<main id="site:main">${screen.body}</main>
${screen.aside && html`<aside class="rail">${screen.aside}</aside>`}
</div>
</body>
</html>
`.markup;
}
