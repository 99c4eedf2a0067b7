import type { Draft } from "../../../core/findings.ts";
import { staleClaims } from "../../../verify/check.ts";
import { itemOf } from "../../items.ts";
import { isIndexOrLog, isRaw, placeName } from "../../layout.ts";
import type { LinkedPage } from "../../model.ts";
import { bodyOf, isRetired, isScaffolded } from "../../pages.ts";
import { inProject } from "../../wiki.ts";
import { finding, type LintContext, type Rule } from "../rule.ts";

const VERIFY_RULES = ["path", "glob", "symbol"];

/** Pages of these types cite code as it was, as it may become, or as another project has it. */
const NOT_ABOUT_TODAY = new Set(["prd", "rfc", "decision", "incident", "audit", "research", "summary"]);

/** Code, or a path with an extension. Asking this first spares most pages a second parse. */
const MAY_CITE = /`|~~~|\/[\w.-]*\.\w/;

function mayCiteCode({ wiki }: LintContext, page: LinkedPage): boolean {
  if (isRaw(page.path) || isIndexOrLog(wiki.config, page.path) || isScaffolded(page) || isRetired(page)) return false;
  if (NOT_ABOUT_TODAY.has(page.type ?? "") || itemOf(page)?.isOpen === false) return false;
  if (placeName(page.path).toLowerCase() === "changelog") return false;
  return MAY_CITE.test(bodyOf(page).replace(/\]\([^()\s]*\)/g, "]"));
}

export const deadReferenceRule: Rule = async (context) => {
  const { wiki, pages, repository } = context;
  const findings: Draft[] = [];
  for (const page of pages.filter((candidate) => mayCiteCode(context, candidate))) {
    const claims = await staleClaims(await repository(), inProject(wiki, page.path), page.text, {
      rules: VERIFY_RULES,
    });
    // The label of a dead link is the same fault, and `dead-link` has reported it.
    const isDeadLink = ({ line, evidence }: Draft): boolean =>
      page.links.some((link) => link.line === line && link.to.kind === "dead" && link.target.includes(evidence));
    // verify rates a claim low when it is unsure, as of a bare file name.
    for (const claim of claims.filter((stale) => stale.severity !== "low" && !isDeadLink(stale))) {
      findings.push(finding(wiki, "dead-reference", page.path, claim));
    }
  }
  return findings;
};
