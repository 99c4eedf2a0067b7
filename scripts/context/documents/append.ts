// Adds one fact to a document of the user's, and changes nothing else in it.

import { UserError } from "../../core/errors.ts";
import { applyEdits, lineEnding, withLineEnding } from "../../core/lines.ts";
import { titleKey } from "./apply.ts";
import { insertion, layoutOf } from "./splice.ts";

const LIST_ITEM = /(?:^|[\r\n]) {0,3}[-*+] .*$/;

/** At the end of the `##` section of that title, which is added if there is none. A bullet joins a list that ends it. */
export function appendUnder(text: string, file: string, title: string, addition: string): string {
  const eol = lineEnding(text);
  const section = layoutOf(text, file).sections.find((known) => titleKey(known.title) === titleKey(title));
  const content = text.slice(0, section?.end).trimEnd();
  const joinsList = section && addition.startsWith("- ") && LIST_ITEM.test(content);
  const lineEnd = content.length + (/^[ \t]*/.exec(text.slice(content.length))?.[0].length ?? 0);
  const edit = joinsList
    ? { start: lineEnd, end: lineEnd, text: withLineEnding(`\n${addition}`, eol) }
    : insertion(
        text,
        section?.end ?? text.length,
        section ? addition : `## ${title.replace(/^#+ /, "")}\n\n${addition}`,
        eol,
      );
  const after = applyEdits(text, [edit]);
  if (section || layoutOf(after, file).sections.some((known) => titleKey(known.title) === titleKey(title)))
    return after;
  throw new UserError("ends inside a code fence or a comment", { file, remedy: "Close it; nothing was written" });
}
