// English word forms and letter cases, as far as names in code and databases need them.

const IRREGULAR: [singular: string, plural: string][] = [
  ["person", "people"],
  ["child", "children"],
  ["man", "men"],
  ["woman", "women"],
  ["datum", "data"],
  ["medium", "media"],
  ["index", "indices"],
  ["analysis", "analyses"],
  ["criterion", "criteria"],
  ["quiz", "quizzes"],
  ["leaf", "leaves"],
  ["shelf", "shelves"],
  ["life", "lives"],
  ["movie", "movies"],
  ["cookie", "cookies"],
  ["cache", "caches"],
  ["series", "series"],
  ["news", "news"],
];

/** `billingAddress2`, `BillingAddress_2` and `billing address 2` all give billing, address, 2. */
export function wordsOf(name: string): string[] {
  return name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\p{N}+/gu)?.map((word) => word.toLowerCase()) ?? [];
}

export const snakeCase = (name: string): string =>
  wordsOf(name)
    .join("_")
    .replace(/_(?=\d)/g, "");

function irregular(name: string, from: 0 | 1): string | undefined {
  const head = name.slice(0, name.lastIndexOf("_") + 1);
  const pair = IRREGULAR.find((forms) => forms[from] === name.slice(head.length));
  return pair && head + pair[1 - from];
}

/** Of a lower-case name's last word. */
export function singularOf(name: string): string {
  return (
    irregular(name, 1) ??
    name
      .replace(/(?<=[^aeiou])ies$/, "y")
      .replace(
        /(?<=ss|sh|ch|x|stat?us|alias|bus|campus)es$|(?<![su]|alia|i)s$|(?<=men[u]|sk[u]|ap[i]|wik[i]|emoj[i])s$/,
        "",
      )
  );
}

export function pluralOf(name: string): string {
  if (/[^aeiou]y$/.test(name)) return `${name.slice(0, -1)}ies`;
  return irregular(name, 0) ?? name + (/(?:s|sh|ch|x)$/.test(name) ? "es" : "s");
}
