import { dayOf, daysBetween } from "../../core/days.ts";
import { readDay } from "../dates.ts";
import type { Seen } from "./perceive.ts";

const SEVERITY = new Map([
  ["critical", 1.1],
  ["high", 1],
  ["low", 0.3],
]);
const USUAL_SEVERITY = 0.6;

function deadlineFactor(daysLeft: number | null): number {
  if (daysLeft === null) return 0.5;
  if (daysLeft < 0) return 1.2;
  if (daysLeft < 1) return 1;
  if (daysLeft < 7) return 0.9;
  return daysLeft < 30 ? 0.6 : 0.4;
}

function ageFactor(days: number): number {
  if (days < 1) return 0.2;
  if (days < 7) return 0.5;
  return days < 30 ? 0.8 : 1;
}

/** Higher goes first. Age counts from `updated`, since a clone resets every file's time. */
export function priorityOf({ item, sighting }: Seen, now: Date): number {
  const today = dayOf(now);
  const severity = SEVERITY.get(sighting.severity ?? "") ?? USUAL_SEVERITY;
  const deadline = deadlineFactor(item.due ? daysBetween(today, item.due) : null);
  const age = ageFactor(
    daysBetween(readDay(item.page.updated) ?? item.created ?? readDay(sighting.mtime) ?? today, today),
  );
  const score =
    item.kind === "question"
      ? severity * (0.5 + 0.5 * deadline) * (0.6 + 0.4 * age)
      : 0.85 * severity * (0.4 + 0.5 * deadline) * (0.5 + 0.4 * age);
  return Number(score.toFixed(4));
}
