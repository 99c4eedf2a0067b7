import { plural } from "../../../core/wording.ts";
import { converts } from "../../page-kind.ts";
import { parentPath, pathOf } from "../../url.ts";
import { SimilarPages } from "../clusters/similarity.ts";
import { byAuthority, roleOf, type SitePage } from "../model.ts";
import type { Planning } from "./context.ts";

const RELATED = 0.15;
const CANDIDATES = 12;
export const DEEPEST = 3;

/** The most clicks that a page should be from home. */
export function depthTarget(page: SitePage): number {
  if (roleOf(page) === "hub" || page.kind === "about") return 2;
  if (page.backlinks > 0 || converts(page.url, page.kind)) return DEEPEST;
  return page.kind === "archive" ? 5 : 4;
}

/** The best page to link from: one that mentions the target, else the most alike, else the index of a folder above it. */
function sourceFor(
  target: SitePage,
  similar: SimilarPages,
  { plan, anchors, site }: Planning,
  fits: (source: SitePage) => boolean,
): SitePage | undefined {
  const usable = (page: SitePage): boolean => plan.canLink(page, target) && fits(page);
  const alike = similar
    .near(target, CANDIDATES, RELATED)
    .map(({ page }) => page)
    .filter(usable);
  const above: SitePage[] = [];
  for (let path = parentPath(pathOf(target.url)); path !== "/"; path = parentPath(path)) {
    const index = site.find(site.origin + path) ?? site.find(`${site.origin}${path}index.html`);
    if (index && index !== site.home && usable(index)) above.push(index);
  }
  return [...alike, ...above].find((page) => anchors.isMentioned(page, target)) ?? alike[0] ?? above[0];
}

/** Gives every orphan a link, and every page a path from home. Hubs go first, since their spokes come with them. */
export function connectStranded(planning: Planning): void {
  const { site, plan, pages, orphans, similar } = planning;
  const [best, second] = site.home ? [site.home] : pages.toSorted(byAuthority);
  const isReachable = (page: SitePage): boolean => !site.home || Number.isFinite(plan.depthOf(page));
  const rank = (page: SitePage): number => (roleOf(page) === "hub" ? 0 : orphans.has(page) ? 1 : 2);
  for (const target of pages.toSorted((a, b) => rank(a) - rank(b) || byAuthority(a, b))) {
    const isOrphan = orphans.has(target) && !plan.hasGained(target);
    if (!isOrphan && isReachable(target)) continue;
    const source = sourceFor(target, similar, planning, isReachable);
    const lastResort = best === target ? second : best;
    if (source) {
      const why = orphans.has(target)
        ? "No page links to the target"
        : "The target cannot be reached from the home page";
      const kind = orphans.has(target) ? "orphan" : "island";
      plan.add({
        source,
        target,
        kind,
        priority: 1,
        rationale: `${why}, and this is the most closely related page that can take a link.`,
      });
    } else if (lastResort) plan.addToList(lastResort, target);
  }
}

/** Links to pages that lie too deep, from shallow ones. Each link also lifts the pages below its target. */
export function liftDeepPages(planning: Planning): void {
  const { site, plan, pages, vectors } = planning;
  const { home } = site;
  if (!home) return;
  const shallow = new SimilarPages(
    pages.filter((page) => plan.depthOf(page) < DEEPEST),
    vectors,
  );
  const wanted = (page: SitePage): number => Math.min(depthTarget(page), page.kind === "archive" ? 5 : DEEPEST);
  const isDeep = (page: SitePage): boolean => Number.isFinite(plan.depthOf(page)) && plan.depthOf(page) > wanted(page);
  const strongest = pages
    .filter((page) => plan.depthOf(page) < DEEPEST)
    .sort((a, b) => plan.depthOf(a) - plan.depthOf(b) || byAuthority(a, b));
  const general = strongest.filter((page) => page === home || roleOf(page) === "hub").slice(0, CANDIDATES);
  const deep = pages
    .filter(isDeep)
    .sort(
      (a, b) => b.backlinks - a.backlinks || wanted(a) - wanted(b) || plan.depthOf(a) - plan.depthOf(b) || a.id - b.id,
    );
  for (const target of deep) {
    if (!isDeep(target)) continue;
    const depth = plan.depthOf(target);
    const fits = (page: SitePage): boolean => plan.depthOf(page) < wanted(target);
    const isValuable = target.backlinks > 0 || converts(target.url, target.kind);
    const related = sourceFor(target, shallow, planning, fits);
    // An unrelated link is worth its place only for a page that is both too deep and past its own target.
    const mayBeUnrelated = depth > DEEPEST && depth > depthTarget(target);
    const fallbacks = isValuable ? strongest.slice(0, 100) : general.slice(0, 1);
    const source =
      related ?? (mayBeUnrelated ? fallbacks.find((page) => fits(page) && plan.canLink(page, target)) : undefined);
    if (!source) {
      if (target.backlinks > 0 && depth > DEEPEST) plan.addToList(home, target);
      continue;
    }
    const backlinks = target.backlinks > 0 ? ` and has ${plural(target.backlinks, "backlink")}` : "";
    const rationale = `The target is ${depth} clicks from home${backlinks}. This link makes it ${plan.depthOf(source) + 1}.`;
    plan.add({ source, target, kind: "depth", priority: target.backlinks > 0 && depth > DEEPEST ? 1 : 2, rationale });
  }
}
