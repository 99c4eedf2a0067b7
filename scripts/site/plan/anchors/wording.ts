import { folded, wordCount } from "../../extract/words.ts";
import type { SitePage } from "../model.ts";

const VAGUE =
  /^(?:(?:click|tap|see|go|read|learn|find out|view) )?(?:here|more|more here|more info(?:rmation)?|details|link|this|this (?:article|page|post|link|guide)|continue reading|next|prev|previous|up|home|back|hier|mehr|weiterlesen|ici|cliquez ici|en savoir plus|aqui|leer mas)$/;

export const LONGEST_ANCHOR = { words: 12, characters: 100 };

/** For comparing anchors: without case, accents, or marks at either end. */
export function anchorKey(text: string): string {
  return folded(text)
    .replace(/^[^\p{L}\p{N}]+/u, "")
    .replace(/[\s.,:;!?…»→>"”)]{1,20}$/, "");
}

export function isVague(text: string): boolean {
  return VAGUE.test(anchorKey(text));
}

/** Why a text cannot be an anchor, or null. */
export function anchorFault(text: string): string | null {
  if (!/[\p{L}\p{N}]/u.test(text)) return "is empty";
  if (/https?:\/\/|^www\.|^\/\S*$/i.test(text)) return "is a URL";
  if (isVague(text) || /\b(?:click here|read more)\b/i.test(text)) return "does not say what the target is about";
  const { words, characters } = LONGEST_ANCHOR;
  return text.length > characters || wordCount(text) > words
    ? `is over ${words} words or ${characters} characters`
    : null;
}

/** The phrase that a page should rank for. Planned too often, it looks like manipulation. */
export function exactPhrase({ keyword, name }: SitePage): string {
  return keyword ?? name;
}
