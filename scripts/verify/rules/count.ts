import { splitLines } from "../../core/lines.ts";
import { MARKER } from "../../core/own-documents.ts";
import { isUnder, joinPath } from "../../core/paths.ts";
import { formatNumber } from "../../core/wording.ts";
import { isFixture, roleOf } from "../../scan/file-kinds.ts";
import { LANGUAGES, languageOf } from "../../scan/languages/catalog.ts";
import { isDisowned } from "../document/cues.ts";
import type { Context, Document } from "../document/document.ts";
import type { Repository } from "../repository/repository.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

/** People round, so their numbers may be off by this much. Ours may not. */
const TOLERANCE = 0.25;
const CLAIM = /(?<![\w.,-])(\d{1,3}(?:,\d{3})+|\d+)(\+?) ([A-Za-z#+]+) (source |test )?files\b/g;
const AT_LEAST = /\b(?:over|more than|at least)\W*$/i;
/** A threshold or a share, not a count of what there is. */
const NOT_A_TOTAL =
  /\b(?:to|most|max|maximum|under|than|every|per|each|first|last|only|touch\w*|chang\w+|edit\w*|of)\W*$/i;

export const countRule: Rule = {
  id: "count",
  check: (document, repository) =>
    document.prose.flatMap(({ text, offset, contextAt }) =>
      [...text.matchAll(CLAIM)].flatMap(
        ({ 0: evidence, 1: digits = "", 2: plus, 3: title = "", 4: kind, index }): Verdict[] => {
          const language = LANGUAGES.find((known) => known.title.toLowerCase() === title.toLowerCase());
          if (!language) return [];
          const [at, claimed, context] = [
            offset + index,
            Number(digits.replaceAll(",", "")),
            contextAt(index, index + evidence.length),
          ];
          const counts = possibleCounts(language.id, kind?.trim(), context, document, repository);
          const isMinimum = plus === "+" || AT_LEAST.test(context.before);
          const slack = document.anchor === "nothing" || isInOurBlock(document.text, at) ? 0 : TOLERANCE;
          if (
            counts.some(
              (count) =>
                Math.abs(count - claimed) <= slack * Math.max(count, claimed) || (isMinimum && count > claimed),
            )
          )
            return [ok(at)];
          if ((!isMinimum && NOT_A_TOTAL.test(context.before)) || isDisowned(context)) return [unknown(at)];
          const actual = formatNumber(counts[0] ?? 0);
          return [
            {
              status: "stale",
              offset: at,
              evidence,
              severity: "low",
              message: `The text says ${evidence}; there are ${actual}.`,
              suggestion: actual,
            },
          ];
        },
      ),
    ),
};

function isInOurBlock(text: string, offset: number): boolean {
  return (
    splitLines(text.slice(0, offset))
      .map((line) => MARKER.exec(line)?.[1])
      .findLast(Boolean) === "begin"
  );
}

/** The writer may have counted with or without tests, in a folder that the sentence names or in the whole project. */
function possibleCounts(
  language: string,
  kind: string | undefined,
  context: Context,
  document: Document,
  { tree, files }: Repository,
): number[] {
  const named = `${context.sentence} ${context.topic}`
    .split(/[\s`*(),:]+/)
    .flatMap((word) => (word.includes("/") ? files.endingWith(joinPath(word)) : []))
    .filter((path) => files.isFolder(path));
  const all = tree.paths.filter((path) => languageOf(path)?.id === language);
  return [...named, ...document.bases].flatMap((folder) => {
    const inside = all.filter((path) => isUnder(folder, path));
    const withRole = (role: string): number => inside.filter((path) => roleOf(path, true) === role).length;
    if (kind === "test") return [withRole("test")];
    return [inside.length, inside.filter((path) => !isFixture(path)).length, withRole("source")];
  });
}
