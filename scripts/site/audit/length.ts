import type { Severity } from "../../core/findings.ts";

export interface Band {
  pass: readonly [number, number];
  /** Outside the pass band but inside this one is only a warning. */
  near: readonly [number, number];
}

export const BANDS = {
  title: { pass: [50, 60], near: [30, 65] },
  description: { pass: [150, 160], near: [70, 175] },
} as const satisfies Record<string, Band>;

const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** Characters, with full-width ones counted twice, since a search result has a fixed width. */
export function lengthOf(text: string): number {
  let length = 0;
  for (const character of text.normalize("NFC")) length += character > "\u10ff" && FULL_WIDTH.test(character) ? 2 : 1;
  return length;
}

export function lengthSeverity(length: number, { pass, near }: Band): Severity | null {
  if (length >= pass[0] && length <= pass[1]) return null;
  return length >= near[0] && length <= near[1] ? "low" : "medium";
}

export function describeBand({ pass }: Band): string {
  return `${pass[0]}–${pass[1]} characters`;
}

/** "Add 3 to 13 characters", or "Cut 3 to 13 characters". */
export function changeNeeded(length: number, { pass: [least, most] }: Band): string {
  return length < least
    ? `Add ${least - length} to ${most - length} characters`
    : `Cut ${length - most} to ${length - least} characters`;
}

/** As much of the text as shows in `most` characters, ending at a word. */
export function startOf(text: string, most: number): string {
  const characters = [...text.slice(0, most * 2 + 2)].slice(0, most + 1);
  if (lengthOf(text) <= most) return text;
  while (lengthOf(characters.join("")) > most + 1) characters.pop();
  const cut = characters.join("");
  return cut.lastIndexOf(" ") > most / 2 ? cut.slice(0, cut.lastIndexOf(" ")) : characters.slice(0, -1).join("");
}
