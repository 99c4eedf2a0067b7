import type { Draft } from "../../../core/findings.ts";
import { ageInDays, ITEM_KINDS, type Item, isOverdue, itemOf } from "../../items.ts";
import { isWithin, sectionsCalled } from "../../links/outline.ts";
import type { LinkedPage } from "../../model.ts";
import { atField, finding, type LintContext, type Rule } from "../rule.ts";

const UNOWNED_DAYS = 30;
export const QUESTION_OVERDUE_DAYS = 90;

function hasWorkingLink(page: LinkedPage, { kind }: Item): boolean {
  const sections = sectionsCalled(page.outline, ITEM_KINDS[kind].linkSections);
  return page.links.some(
    ({ form, to, start }) => form === "markdown" && "path" in to && to.path !== page.path && isWithin(sections, start),
  );
}

function itemFindings({ wiki, today }: LintContext, page: LinkedPage, item: Item): (Draft | false)[] {
  const resolve = `bearings wiki resolve ${page.slug}`;
  if (!item.isOpen) {
    const message = "It is closed, but still lies among the open ones.";
    const details = { ...atField(page, "status"), message, fix: `Run ${resolve}.` };
    return [!item.isFiled && finding(wiki, "resolved-not-moved", page.path, details)];
  }
  const [section] = ITEM_KINDS[item.kind].linkSections;
  const age = (item.kind === "question" && ageInDays(item, today)) || 0;
  return [
    !hasWorkingLink(page, item) &&
      finding(wiki, "related-files", page.path, {
        evidence: section,
        message: `Its "${section}" section has no working Markdown link to a page or file.`,
        fix: "Add one. bearings wiki lint --fix turns bare paths there into links.",
      }),
    age > UNOWNED_DAYS &&
      !item.owner &&
      finding(wiki, "question-unowned", page.path, {
        ...atField(page, "owner"),
        message: `The question has had no owner for ${age} days.`,
        fix: "Set its owner.",
      }),
    age > QUESTION_OVERDUE_DAYS &&
      finding(wiki, "question-overdue", page.path, {
        ...atField(page, "created"),
        message: `The question has been open for ${age} days.`,
        fix: `Split or escalate it, or close it with ${resolve}.`,
      }),
    isOverdue(item, today) &&
      finding(wiki, "action-overdue", page.path, {
        ...atField(page, "target_close_date"),
        message: `The action was due on ${item.due}.`,
        fix: `Set a new date, or close it with ${resolve}.`,
      }),
  ];
}

export const itemsRule: Rule = (context) =>
  context.pages.flatMap((page) => {
    const item = page.fault ? null : itemOf(page);
    return item ? itemFindings(context, page, item).filter((found) => found !== false) : [];
  });
