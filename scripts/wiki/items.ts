import { daysBetween } from "../core/days.ts";
import { readDay } from "./dates.ts";
import { fieldText } from "./fields.ts";
import { ACTIONS, type ItemKind, itemKindOf, QUESTIONS } from "./layout.ts";
import { listFiles, type Page, tryReadPage } from "./pages.ts";
import type { Wiki } from "./wiki.ts";

export const ITEM_KINDS = {
  question: {
    folder: QUESTIONS,
    closedFolder: `${QUESTIONS}/.resolved`,
    type: "open-question",
    closedStatus: /^(?:resolved|archived$)/i,
    /** Older questions list their files under Scope. */
    linkSections: ["Related files", "Scope"],
  },
  action: {
    folder: ACTIONS,
    closedFolder: `${ACTIONS}/.completed`,
    type: "project-owner-action",
    closedStatus: /^(?:completed|cancelled|done|archived)$/i,
    linkSections: ["What this blocks"],
  },
} as const;

/** An open question, or something that only the project's owner can do. */
export interface Item {
  kind: ItemKind;
  page: Page;
  isOpen: boolean;
  /** It lies in its kind's folder for closed items. */
  isFiled: boolean;
  /** Null when unassigned. */
  owner: string | null;
  created: string | null;
  due: string | null;
}

export function itemOf(page: Page): Item | null {
  const kind = itemKindOf(page.path);
  if (!kind) return null;
  const { closedFolder, closedStatus } = ITEM_KINDS[kind];
  const isFiled = page.path.startsWith(`${closedFolder}/`);
  const owner = fieldText(page.fields, "owner");
  return {
    kind,
    page,
    isOpen: !isFiled && !closedStatus.test(page.status ?? ""),
    isFiled,
    owner: owner && !/^<?unassigned>?$/i.test(owner) ? owner : null,
    created: readDay(fieldText(page.fields, "created")),
    due: readDay(fieldText(page.fields, "target_close_date")),
  };
}

export async function openItems(wiki: Wiki, kind: ItemKind): Promise<Item[]> {
  const { folder, closedFolder } = ITEM_KINDS[kind];
  const paths = listFiles(wiki, folder).filter((path) => itemKindOf(path) && !path.startsWith(`${closedFolder}/`));
  const pages = await Promise.all(paths.map((path) => tryReadPage(wiki, path)));
  return pages.flatMap((page) => (page && itemOf(page)) ?? []).filter((item) => item.isOpen);
}

export const ageInDays = (item: Item, today: string): number | null =>
  item.created ? daysBetween(item.created, today) : null;

export const isOverdue = (item: Item, today: string): boolean =>
  item.kind === "action" && item.isOpen && item.due !== null && item.due < today;
