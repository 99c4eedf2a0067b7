import { existsSync } from "node:fs";
import { lazy, unique } from "../../core/collections.ts";
import { withLineEnding } from "../../core/lines.ts";
import { isInside, realLocation, relativePath } from "../../core/paths.ts";
import { tryReadText } from "../../core/text.ts";
import { asRecord, asString } from "../../core/values.ts";
import type { WikiEvent } from "../events/event.ts";
import { inWiki } from "../wiki.ts";
import type { Change } from "./guard.ts";

/** Claude Code shows the model every file with LF endings and no byte-order mark. */
const asModelSees = (text: string | null): string | null =>
  text === null ? null : withLineEnding(text.replace(/^\ufeff/, ""), "\n");

/** Null if the edit does not apply: the tool will then refuse it. */
function edited(before: string | null, input: Record<string, unknown>): string | null {
  const [old, replacement] = [asModelSees(asString(input.old_string)), asModelSees(asString(input.new_string))];
  if (old === null || replacement === null) return null;
  if (old === "") return before?.trim() ? null : replacement;
  if (!before?.includes(old)) return null;
  return input.replace_all === true
    ? before.replaceAll(old, () => replacement)
    : before.replace(old, () => replacement);
}

export function changeOf({ wiki, session, input, file }: WikiEvent): Change | null {
  if (!file) return null;
  const real = realLocation(file.absolute);
  const paths = [file.inProject, isInside(wiki.project, real) ? relativePath(wiki.project, real) : null];
  const toolInput = asRecord(input.tool_input);
  const before = lazy(() => asModelSees(tryReadText(real)));
  return {
    wiki,
    session,
    path: inWiki(wiki, real),
    projectPaths: unique(paths.flatMap((path) => path ?? [])),
    isNew: !existsSync(real),
    before,
    after: lazy(() =>
      input.tool_name === "Edit" ? edited(before(), toolInput) : asModelSees(asString(toolInput.content)),
    ),
  };
}
