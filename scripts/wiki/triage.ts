import { compareText } from "../core/collections.ts";
import { dayOf } from "../core/days.ts";
import { fieldText } from "./fields.ts";
import { ageInDays, isOverdue, openItems } from "./items.ts";
import { QUESTION_OVERDUE_DAYS } from "./lint/rules/items.ts";
import { inProject, type Wiki } from "./wiki.ts";

const UNOWNED_DAYS = 14;
const AGE_GROUPS = [
  [7, "under 1 week"],
  [28, "1 to 4 weeks"],
  [91, "4 weeks to 3 months"],
  [Number.POSITIVE_INFINITY, "over 3 months"],
] as const;

interface Listed {
  path: string;
  title: string;
  owner: string | null;
  flags: ("unowned" | "overdue")[];
}

export interface Triage {
  /** Oldest first. */
  questions: (Listed & { age_days: number | null; age_group: string })[];
  /** Soonest due first. */
  actions: (Listed & { status: string | null; severity: string | null; due: string | null })[];
}

export async function triage(wiki: Wiki): Promise<Triage> {
  const today = dayOf();
  const questions = (await openItems(wiki, "question")).map((item) => {
    const age = ageInDays(item, today);
    const flags: Listed["flags"] = [];
    if (!item.owner && (age ?? 0) > UNOWNED_DAYS) flags.push("unowned");
    if ((age ?? 0) > QUESTION_OVERDUE_DAYS) flags.push("overdue");
    const group = AGE_GROUPS.find(([days]) => age !== null && age < days)?.[1] ?? "undated";
    return {
      path: inProject(wiki, item.page.path),
      title: item.page.title,
      owner: item.owner,
      flags,
      age_days: age,
      age_group: group,
    };
  });
  const actions = (await openItems(wiki, "action")).map((item) => ({
    path: inProject(wiki, item.page.path),
    title: item.page.title,
    owner: item.owner,
    flags: isOverdue(item, today) ? ["overdue" as const] : [],
    status: item.page.status,
    severity: fieldText(item.page.fields, "severity"),
    due: item.due,
  }));
  return {
    questions: questions.sort((a, b) => (b.age_days ?? -1) - (a.age_days ?? -1)),
    actions: actions.sort((a, b) => compareText(a.due ?? "~", b.due ?? "~")),
  };
}
