import { daysBetween } from "../../../core/days.ts";
import { splitLines } from "../../../core/lines.ts";
import { nameOf } from "../../../core/paths.ts";
import { readDay } from "../../dates.ts";
import { AUDITS, isIndexOrLog, isRaw, itemKindOf } from "../../layout.ts";
import { parseLog } from "../../log.ts";
import { inlineTodos } from "../../loose-ends.ts";
import { inProject } from "../../wiki.ts";
import { finding, type Rule } from "../rule.ts";

const DORMANT_DAYS = 30;

export const inlineTodoRule: Rule = ({ wiki, pages }) =>
  pages
    .filter(
      ({ path }) =>
        !isRaw(path) && !isIndexOrLog(wiki.config, path) && !itemKindOf(path) && !path.startsWith(`${AUDITS}/`),
    )
    .flatMap((page) =>
      inlineTodos(page.text, page.outline).map(({ line, text }) =>
        finding(wiki, "inline-todo", page.path, {
          line,
          evidence: text,
          message: "A loose end is buried in the page.",
          fix: "Settle it, or file it with bearings wiki new question.",
        }),
      ),
    );

/** A source counts as ingested once a page links to it or names its path, as in a `source:` field. */
export const unreadSourceRule: Rule = ({ wiki, files, pages }) => {
  const readers = pages.filter(({ path }) => !isRaw(path) && !isIndexOrLog(wiki.config, path));
  const linked = new Set(readers.flatMap(({ links }) => links.flatMap(({ to }) => ("path" in to ? to.path : []))));
  // An image that a clipped article embeds is part of that article.
  const embedded = new Set(
    pages.flatMap(({ links }) => links.flatMap(({ to }) => (to.kind === "file" ? to.path : []))),
  );
  const mentions = readers.flatMap(({ text }) => text.match(/raw\/.*/g) ?? []).join("\n");
  return files
    .filter((path) => isRaw(path) && !path.startsWith("raw/assets/") && !/^(?:\.|README\.md$)/.test(nameOf(path)))
    .filter((path) => !linked.has(path) && !embedded.has(path) && !mentions.includes(path))
    .map((path) =>
      finding(wiki, "source-not-ingested", path, {
        evidence: nameOf(path),
        message: "No page cites this source.",
        fix: `Ingest it: /bearings:wiki-ingest ${inProject(wiki, path)}`,
      }),
    );
};

export const logRule: Rule = ({ wiki, byPath, today }) => {
  const { path, entryPrefix } = wiki.config.log;
  const text = byPath.get(path)?.text ?? "";
  const lines = splitLines(text);
  const { entries, malformed } = parseLog(text, entryPrefix);
  const findings = malformed.map((line) =>
    finding(wiki, "log-format", path, {
      line,
      evidence: lines[line - 1],
      message: `The heading does not follow "${entryPrefix}", so it is not read as an entry.`,
      fix: "Add entries with bearings wiki log add.",
    }),
  );
  const latest = entries
    .flatMap(({ date }) => readDay(date) ?? [])
    .sort()
    .at(-1);
  if (!latest || daysBetween(latest, today) <= DORMANT_DAYS) return findings;
  const message = `Nothing has been logged for ${daysBetween(latest, today)} days.`;
  return [
    ...findings,
    finding(wiki, "dormant", path, {
      evidence: latest,
      message,
      fix: "Check that the wiki still matches the project.",
    }),
  ];
};
