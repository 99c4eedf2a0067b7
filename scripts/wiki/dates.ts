import { dayOf } from "../core/days.ts";
import { escapeRegExp } from "./names.ts";

const pad = (value: number): string => String(value).padStart(2, "0");

/** UTC, to the second. */
export const timestampOf = (time = new Date()): string => time.toISOString().replace(/\.\d+Z$/, "Z");

function isRealDay(year: number, month: number, day: number): boolean {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

/** The day of a field that holds a day or a timestamp. A timestamp with a zone gives the local day. */
export function readDay(value: string | null): string | null {
  const [, year, month, day] = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?!\d)/.exec(value ?? "")?.map(Number) ?? [];
  if (!value || !year || !month || !day || !isRealDay(year, month, day)) return null;
  const time = /T.*(?:Z|[+-]\d\d:?\d\d)$/.test(value) ? Date.parse(value) : Number.NaN;
  return Number.isNaN(time) ? `${year}-${pad(month)}-${pad(day)}` : dayOf(new Date(time));
}

type Unit = "YYYY" | "YY" | "MM" | "DD" | "HH" | "mm" | "SS";

/** A folder format as units and literal text. `MM` straight after `HH` is minutes. */
function formatParts(format: string): { unit: Unit | null; text: string }[] {
  let last: Unit | null = null;
  return format.split(/(YYYY|YY|MM|DD|HH|mm|SS)/).map((text, at) => {
    if (at % 2 === 0) return { unit: null, text };
    last = text === "MM" && last === "HH" ? "mm" : (text as Unit);
    return { unit: last, text };
  });
}

export function datedName(format: string, time = new Date()): string {
  const values: Record<Unit, number> = {
    YYYY: time.getFullYear(),
    YY: time.getFullYear() % 100,
    MM: time.getMonth() + 1,
    DD: time.getDate(),
    HH: time.getHours(),
    mm: time.getMinutes(),
    SS: time.getSeconds(),
  };
  return formatParts(format)
    .map(({ unit, text }) => (unit ? pad(values[unit]) : text))
    .join("");
}

export function isDatedName(format: string, name: string): boolean {
  const parts = formatParts(format);
  const pattern = parts.map(({ unit, text }) => (unit ? `(\\d{${text.length}})` : escapeRegExp(text))).join("");
  const digits = new RegExp(`^${pattern}$`).exec(name)?.slice(1);
  if (!digits) return false;
  const units = parts.flatMap(({ unit }) => unit ?? []);
  const read = (unit: Unit, absent: number): number => Number(digits[units.indexOf(unit)] ?? absent);
  const isDay = isRealDay(read("YYYY", 2000 + read("YY", 0)), read("MM", 1), read("DD", 1));
  return isDay && read("HH", 0) < 24 && read("mm", 0) < 60 && read("SS", 0) < 60;
}
