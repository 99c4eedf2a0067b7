import type { Draft } from "../../core/findings.ts";
import { splitLines } from "../../core/lines.ts";
import { staleClaims } from "../../verify/check.ts";
import type { Repository } from "../../verify/repository/repository.ts";

const NOT = "(?: not|n['’]t)";
const MORE_NAMES = "(?:(?:,|,? and|,? n?or) `[^`]+`)*";
const SAID_ABSENT = new RegExp(
  `^[:\\d-]*[\`*_]*${MORE_NAMES}(?:,? which)? (?:(?:is|are|was|were)(?:${NOT} (?:(?:in|part of) (?:this|the|our) (?:project|repo\\w*|codebase|checkout|tree)|present|found|here|there|available|included)| missing(?= from|[.,;]|$)| absent| nowhere)|(?:could|can) ?(?:not|n['’]t) be found)\\b`,
  "i",
);
const NOT_FOUND =
  /(?:(?:not|n['’]t|unable to) (?:find|locate|see|have|contain|include)|no such \w+(?: as|:)?)(?: (?:a|an|any|the|file|folder))*(?: `[^`]+`(?:,|,? and|,? n?or))* [`*_]*$/i;

/** A worker that says that something is not here agrees with the verifier. */
function isAdmitted(line: string, evidence: string): boolean {
  const parts = line.split(evidence);
  return (
    parts.length > 1 && parts.slice(1).every((after, at) => SAID_ABSENT.test(after) || NOT_FOUND.test(parts[at] ?? ""))
  );
}

/** Workers cite paths from the project's root, so the report is checked as if it stood there. */
export async function unconfirmedClaims(repository: Repository, report: string): Promise<Draft[]> {
  const lines = splitLines(report);
  const claims = await staleClaims(repository, "draft.md", report, { isStrict: true });
  // A sentence may be wrapped over the next line.
  return claims.filter(
    ({ line, evidence }) =>
      !isAdmitted(`${lines[line - 1] ?? ""} ${lines[line] ?? ""}`.replace(/\s+/g, " ").trim(), evidence),
  );
}
