import { makeWiki, page } from "../wiki/support.ts";

/** Pages of about 2 KB, whose words are as unevenly frequent as those of real prose. */
export function largeWiki(size, config = {}) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const word = (rank) =>
    [...rank.toString(20)].map((digit) => "bcdfghjklmnpqrstvwxz"[Number.parseInt(digit, 20)]).join("a");
  const words = (count) => Array.from({ length: count }, () => word(20 + Math.floor(30_000 ** random()))).join(" ");
  const link = () => `[${words(2)}](../p${Math.floor(random() * size)}/README.md)`;
  const body = () =>
    [1, 2, 3]
      .map(() => `## ${words(2)}\n\n${words(60)}. See ${link()}.\n\n- ${words(25)}\n- ${words(25)}`)
      .join("\n\n");
  const ids = Array.from({ length: size }, (_, at) => `p${at}`);
  const pages = Object.fromEntries(ids.map((slug) => [`topics/${slug}/README.md`, page(words(3), body(), { slug })]));
  const index = `# Index\n\n## Topics\n\n${ids.map((slug) => `- [${words(3)}](topics/${slug}/README.md) — ${words(8)}\n`).join("")}`;
  return { root: makeWiki({ ...pages, "index.md": index }, config), body, prompt: `How does the ${words(10)} work?` };
}
