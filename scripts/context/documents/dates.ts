/** The local date, as YYYY-MM-DD. */
export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** The date that follows `label` in a document, or today's for a new one. */
export function dateAfter(label: string, text: string | null): string {
  const at = text?.indexOf(label) ?? -1;
  return (at >= 0 && /^\d{4}-\d\d-\d\d/.exec(text?.slice(at + label.length) ?? "")?.[0]) || today();
}

/** Dates move only with content: `after` was made with the old date, and gets today's if anything else differs. */
export function redated(label: string, after: string, before: string | null): string {
  return after === before ? after : after.replace(label + dateAfter(label, after), label + today());
}

export function daysBetween(earlier: string, later: string): number {
  return (Date.parse(later) - Date.parse(earlier)) / 86_400_000;
}
