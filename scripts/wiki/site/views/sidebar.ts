import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { type Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import { formatNumber } from "../../../core/wording.ts";
import { listInbox } from "../../autopilot/inbox.ts";
import { contentHref, routeHref } from "../addresses.ts";
import { backlogOf, sectionsOf } from "../content/sections.ts";
import { isListed, logPage } from "../content/site.ts";
import { type TreeNode, trailTo, treeOf } from "../content/tree.ts";
import { countOf } from "./parts.ts";
import { offers, type Screen, type View } from "./view.ts";

const CURRENT = html` aria-current="page"`;

function routeItem(view: View, screen: Screen, route: string, label: string, count?: number): Html {
  const current = screen.route === route && CURRENT;
  return html`<li><a href="${routeHref(view, route)}"${current}><span>${label}</span>${count !== undefined && countOf(count)}</a></li>`;
}

function shortcuts(view: View, screen: Screen): HtmlPart[] {
  const { questions, actions, rules } = backlogOf(view.site);
  const item = (route: string, label: string, count?: number): Html => routeItem(view, screen, route, label, count);
  const inbox = view.isExport ? [] : listInbox(view.site.wiki);
  const log = logPage(view.site);
  return [
    item("", "Home"),
    item("graph", "Graph"),
    item("open-questions", "Open questions", questions.open.length),
    actions.open.length + actions.closed.length > 0 && item("owner-actions", "Owner actions", actions.open.length),
    (rules.length > 0 || offers(view, "rules")) && item("rules", "Rules", rules.length),
    view.site.settings.writeFeatures.includes("comments") && item("comments", "Comments"),
    inbox.length > 0 && item("inbox", "Inbox", inbox.length),
    log && isListed(view.site, log) && item("log", "Log"),
  ];
}

/** Only the open branch is sent, and of a large folder only the entries around it. */
function branch(view: View, folder: TreeNode, trail: readonly TreeNode[]): Html {
  const [open, ...deeper] = trail;
  const size = WIKI_SITE_LIMITS.sidebarEntries;
  const first = Math.max(0, Math.min((open?.position ?? 0) - size / 2, folder.children.length - size));
  const entries = folder.children.slice(first, first + size).map((node) => {
    const isFolder = node.children.length > 0;
    const kind = isFolder && (node === open ? html` class="folder open"` : html` class="folder"`);
    const current = node === open && deeper.length === 0 && CURRENT;
    const link = html`<a href="${contentHref(view, node.address)}"${kind}${current}><span>${node.label}</span></a>`;
    return html`<li>${link}${isFolder && node === open && branch(view, node, deeper)}</li>`;
  });
  const whole = folder.parent ? contentHref(view, folder.address) : routeHref(view, "sections");
  const rest = folder.children.length - entries.length;
  return html`<ul>${entries}${rest > 0 && html`<li><a class="more" href="${whole}">${formatNumber(rest)} more…</a></li>`}</ul>`;
}

export function sidebar(view: View, screen: Screen): Html {
  const sections = sectionsOf(view.site)
    .filter(({ pages }) => pages.length > 0)
    .slice(0, WIKI_SITE_LIMITS.sidebarEntries)
    .map(({ slug, name, pages }) => routeItem(view, screen, `sections/${slug}`, name, pages.length));
  return html`<nav class="sidebar" id="site:menu" aria-label="Site">
<ul>${shortcuts(view, screen)}</ul>
<h2><a href="${routeHref(view, "sections")}">Sections</a></h2><ul>${sections}</ul>
<h2>Files</h2><div class="tree">${branch(view, treeOf(view.site).top, trailTo(screen.node))}</div>
</nav>`;
}
