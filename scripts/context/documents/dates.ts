import { dayOf } from "../../core/days.ts";

/** The date that follows `label` in a document, or today's for a new one. */
export function dateAfter(label: string, text: string | null): string {
  const at = text?.indexOf(label) ?? -1;
  return (at >= 0 && /^\d{4}-\d\d-\d\d/.exec(text?.slice(at + label.length) ?? "")?.[0]) || dayOf();
}

/** Dates move only with content: `after` was made with the old date, and gets today's if anything else differs. */
export function redated(label: string, after: string, before: string | null): string {
  return after === before ? after : after.replace(label + dateAfter(label, after), label + dayOf());
}
