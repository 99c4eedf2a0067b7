import { join } from "node:path";
import { dayOf } from "../../scripts/core/days.ts";
import { WIKI_ROUTES } from "../../scripts/hooks/routes/wiki.ts";
import { lintWiki } from "../../scripts/wiki/lint/lint.ts";
import { searchWiki } from "../../scripts/wiki/search/search.ts";
import { openWiki } from "../../scripts/wiki/wiki.ts";
import { makeProject } from "../support/project.ts";

export const daysAgo = (days) => dayOf(new Date(Date.now() - days * 86_400_000));

/** A valid page. A field set to null is left out. */
export function page(title, body = "", fields = {}) {
  const slug = title.toLowerCase().replaceAll(" ", "-");
  const all = { title, slug, type: "topic", status: "active", created: dayOf(), updated: dayOf(), ...fields };
  const lines = Object.entries(all).flatMap(([key, value]) => (value === null ? [] : `${key}: ${value}\n`));
  return `---\n${lines.join("")}---\n\n# ${title}\n\n${body}\n`;
}

export const CONFIG = {
  allowedTopLevel: ["topics", "notes", "raw"],
  readmeRequired: ["topics/*"],
  frontmatter: {
    required: ["title", "slug", "type", "status", "created", "updated"],
    enum: { type: ["topic", "note", "rule"] },
  },
  index: { sections: ["Topics", "Notes", "Open Questions"] },
};

/** A project's files for a wiki of `pages`, whose paths are from the wiki's root. */
export function wikiFiles(pages = {}, config = {}) {
  const all = { "index.md": "# Index\n", "log.md": "# Log\n", ...pages };
  const inRoot = Object.entries(all).map(([path, text]) => [join(config.root ?? ".memex", path), text]);
  return { "memex.config.json": { ...CONFIG, ...config }, ...Object.fromEntries(inRoot) };
}

export const makeWiki = (pages, config) => makeProject(wikiFiles(pages, config));

/** Answers an event in this process, through the real routes and handlers. */
export async function hook(cwd, name, fields = {}) {
  const event = { hook_event_name: name, session_id: "one", cwd, ...fields };
  const route = WIKI_ROUTES.find((candidate) => candidate.applies(event));
  return route ? (await import(`../../scripts/hooks/handlers/${route.handler}.ts`)).handle(event) : {};
}

export const writeCall = (root, path, content = "") => ({
  tool_name: "Write",
  tool_input: { file_path: `${root}/${path}`, content },
});

export const editCall = (root, path, old_string, new_string, replace_all = false) => ({
  tool_name: "Edit",
  tool_input: { file_path: `${root}/${path}`, old_string, new_string, replace_all },
});

export const rulesIn = (text = "") => [...text.matchAll(/\[wiki:([\w-]+)\]/g)].map((match) => match[1]);

export const blockedBy = async (root, path, content) =>
  rulesIn((await hook(root, "PreToolUse", writeCall(root, path, content))).block);

export const lint = (root, options) => lintWiki(openWiki(root), options);

/** Findings as "rule file", sorted, less the rules to leave out. */
export async function findingsOf(root, ...leftOut) {
  const { findings } = await lint(root);
  return findings
    .filter(({ rule }) => !leftOut.includes(rule))
    .map(({ rule, file }) => `${rule} ${file.replace(".memex/", "")}`)
    .sort();
}

export const UNLINKED = ["orphan", "not-indexed", "index-only"];

export async function search(root, query) {
  const { results } = await searchWiki(openWiki(root), query, { limit: 8 });
  return results.map(({ path }) => path.replace(".memex/", ""));
}
