import { WIKI_LIMITS } from "../core/limits/wiki.ts";

export function isKebabCase(name: string, asciiOnly: boolean): boolean {
  // Unicode classes are slow to compile, and most names never need them.
  if (/^[a-z0-9]+(?:-[a-z0-9]+)*$/.test(name)) return true;
  return !asciiOnly && name.split("-").every((word) => /^[0-9\p{Ll}\p{Lo}\p{Lm}\p{Mn}\p{Mc}]+$/u.test(word));
}

/** Kebab-case in any script. Empty when the text has no letter or digit that a name may hold. */
export function slugify(text: string, asciiOnly = false): string {
  const folded = text.normalize("NFKC").toLowerCase().replace(/['’]/g, "");
  const words = /^[ -~]*$/.test(folded)
    ? folded.match(/[a-z0-9]+/g)
    : asciiOnly
      ? folded
          .normalize("NFD")
          .replace(/\p{M}/gu, "")
          .match(/[a-z0-9]+/g)
      : folded.normalize("NFC").match(/[0-9\p{Ll}\p{Lo}\p{Lm}][0-9\p{Ll}\p{Lo}\p{Lm}\p{Mn}\p{Mc}]*/gu);
  const characters = [...(words ?? []).join("-")];
  if (characters.length <= WIKI_LIMITS.slugCharacters) return characters.join("");
  const head = characters.slice(0, WIKI_LIMITS.slugCharacters + 1);
  return head.slice(0, head.includes("-") ? head.lastIndexOf("-") : -1).join("");
}

/** As `slugify`, for an identifier whose words may be marked by capitals. */
export function kebabCase(name: string, asciiOnly = false): string {
  return slugify(name.replace(/([a-z0-9])([A-Z])/g, "$1-$2"), asciiOnly);
}

export function pluralOf(type: string): string {
  if (type.endsWith("is")) return `${type.slice(0, -2)}es`;
  if (/[^aeiou]y$/.test(type)) return `${type.slice(0, -1)}ies`;
  return /(?:s|x|ch|sh)$/.test(type) ? `${type}es` : `${type}s`;
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
