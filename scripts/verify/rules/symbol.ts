import { code } from "../../core/reporters/markdown.ts";
import { languageOf } from "../../scan/languages/catalog.ts";
import { withoutComments } from "../../scan/parsers/comments.ts";
import { isForbidden, isPlaceholder, isToBeCreated } from "../document/cues.ts";
import type { Document } from "../document/document.ts";
import { type PathClaim, pathClaimsOf } from "../document/paths.ts";
import { locate } from "../locate.ts";
import type { Repository } from "../repository/repository.ts";
import { suggestName } from "../suggest.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

/** A name that many files share says too little about which one is meant. */
const MOST_CANDIDATE_FILES = 20;
const CALL = /^([A-Za-z_$][\w$]*(?:(?:\.|::|#)[A-Za-z_$][\w$]*)*)\([^()]*\)$/;
const LOCATED_IN =
  /^`\s+(?:(?:function|method|helper|hook)\s+)?\(?(?:(?:is |are )?(?:defined|declared|located|lives?|found) )?in\s+`$/;

export const symbolRule: Rule = {
  id: "symbol",
  async check(document, repository) {
    const claims = pathClaimsOf(document, repository).map((claim) =>
      claim.symbol ? claim : withCallBefore(claim, document),
    );
    const verdicts = await Promise.all(claims.map((claim) => checkSymbol(claim, document, repository)));
    return verdicts.flat();
  },
};

/** "`name()` in `file`". */
function withCallBefore(claim: PathClaim, { spans, text }: Document): PathClaim {
  const before = spans[spans.findIndex(({ offset }) => offset === claim.offset) - 1];
  const name = before && CALL.exec(before.text)?.[1];
  if (!name || !LOCATED_IN.test(text.slice(before.offset + before.text.length, claim.offset))) return claim;
  // "Never call `exit()` in `a.ts`" hopes that the name is not there.
  const isExcused = claim.isExcused || isForbidden(before.context) || isToBeCreated(before.context);
  return {
    ...claim,
    isExcused,
    symbol: { name, offset: before.offset },
    written: text.slice(before.offset - 1, claim.offset + claim.written.length + 1),
  };
}

async function checkSymbol(claim: PathClaim, document: Document, repository: Repository): Promise<Verdict[]> {
  if (!claim.symbol) return [];
  const { name, offset } = claim.symbol;
  // A missing file is the path rule's finding.
  const paths = [...new Set(locate(claim, document, repository))];
  if (paths.length === 0) return [];
  const readable = paths.filter((path) => repository.tree.text(path) !== "" && languageOf(path)?.id !== "markdown");
  if (readable.length === 0 || paths.length > MOST_CANDIDATE_FILES) return [unknown(offset)];

  const parts = name.replace(/[?!]$/, "").split(/\.|::|#/);
  const identifiers = await Promise.all(
    readable.map(
      async (path) =>
        new Set(
          (await withoutComments(path, repository.tree.text(path)))
            .match(/[\p{L}\p{N}_$]+/gu)
            ?.flatMap((word) => [word, word.replace(/^\$/, "")]),
        ),
    ),
  );
  if (identifiers.some((known) => parts.every((part) => known.has(part)))) return [ok(offset)];
  if (claim.isExcused || isPlaceholder(name.replaceAll("$", "")) || /^(?:line|N+)$/i.test(name))
    return [unknown(offset)];
  const [known = new Set<string>()] = identifiers;
  const missing = parts.find((part) => !known.has(part)) ?? name;
  const message = `${code(readable[0] ?? claim.path)} has no ${code(missing)}.`;
  return [
    {
      status: "stale",
      offset,
      evidence: claim.written,
      severity: "medium",
      message,
      suggestion: suggestName(missing, known),
    },
  ];
}
