import { joinPath } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import type { Document } from "../document/document.ts";
import { isGlob, type PathClaim, pathClaimsOf } from "../document/paths.ts";
import { anchorOf, basesOf, locate, mayBeAnywhere } from "../locate.ts";
import type { Repository } from "../repository/repository.ts";
import { rewritten, suggestPath } from "../suggest.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";
import { checkTrees } from "./path-tree.ts";

export const pathRule: Rule = {
  id: "path",
  check: (document, repository) => [
    ...pathClaimsOf(document, repository)
      .filter(({ path }) => !isGlob(path))
      .map((claim) => checkPath(claim, document, repository)),
    ...checkTrees(document, repository),
  ],
};

function checkPath(claim: PathClaim, document: Document, repository: Repository): Verdict {
  const { path, offset } = claim;
  const isDeclared = document.declaredPaths.some((piece) => piece.offset === offset);
  const holds = isDeclared ? repository.files.exists(joinPath(path)) : locate(claim, document, repository).length > 0;
  if (holds) return ok(offset);
  const anchor = anchorOf(claim, document, repository, (full) => repository.history.had(full));
  if (!anchor && (!isDeclared || repository.files.mayBeAbsent(joinPath(path)))) return unknown(offset);

  const bases = [...basesOf(claim, document), ...(mayBeAnywhere(claim) ? repository.packageFolders() : [])];
  const suggestion = suggestPath(joinPath(path), bases, repository);
  const isEditable = suggestion?.isCertain && document.text.startsWith(path, offset);
  const where =
    claim.place && claim.place !== "lost" && claim.place.folder ? ` in ${code(`${claim.place.folder}/`)}` : "";
  return {
    status: "stale",
    offset,
    evidence: claim.written,
    // Many files share a bare name, so the document may well mean one that lives elsewhere.
    severity: path.includes("/") || claim.isSurelyPath ? "medium" : "low",
    message: `${code(path)} ${anchor === "history" ? "no longer exists" : "does not exist"}${where}.`,
    suggestion: suggestion?.path ?? null,
    edit: isEditable ? { start: offset, end: offset + path.length, text: rewritten(path, suggestion) } : undefined,
  };
}
