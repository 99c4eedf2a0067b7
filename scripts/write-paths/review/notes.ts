// What the model hands back. Each claim is applied only while the line that it quotes still says so.

import { unique } from "../../core/collections.ts";
import { splitLines } from "../../core/lines.ts";
import { oneLine } from "../../core/wording.ts";
import type { ProjectTree } from "../../scan/project-tree.ts";
import type { Traced } from "../map.ts";
import { depthOf } from "../paths.ts";
import { JUDGED_RULES } from "../rules/index.ts";
import type { Review, TargetKind, WritePath } from "../types.ts";

interface Cited {
  path_id: string;
  file: string;
  line: number;
  quote: string;
}

export type Claim = Cited &
  (
    | { claim: "target"; kind: TargetKind; target: string; in_transaction: boolean }
    | { claim: "resolved"; reason: string }
    | { claim: "judged" }
    | { claim: "auth"; layer: string | null }
    | { claim: "risk"; rule: string; message: string; fix: string }
    | { claim: "review"; rule: string; verdict: Review["verdict"]; reason: string }
  );

export interface Notes {
  claims: Claim[];
}

/** Lines on either side of the cited one in which its quotation is looked for. */
const SLACK = 2;

export const keyOf = (claim: Claim): string =>
  `${claim.claim} ${claim.path_id} ${"rule" in claim ? claim.rule : claim.claim === "auth" || claim.claim === "judged" ? "" : `${claim.file} ${claim.quote} ${"target" in claim ? claim.target : ""}`}`;

function citationFault(tree: ProjectTree, { file, line, quote }: Cited): string | undefined {
  if (!tree.has(file)) return `${file} is not a file of the project`;
  const lines = splitLines(tree.text(file));
  if (line > lines.length) return `${file} has only ${lines.length} lines`;
  if (oneLine(quote).length < 4) return "the quotation is too short to check";
  if (oneLine(lines.slice(Math.max(0, line - 1 - SLACK), line + SLACK).join(" ")).includes(oneLine(quote)))
    return undefined;
  const elsewhere = lines.findIndex((text) => oneLine(text).includes(oneLine(quote)));
  return elsewhere < 0 ? `the quotation is not in ${file}` : `the quotation is at line ${elsewhere + 1}, not ${line}`;
}

function apply(traced: Traced, path: WritePath, claim: Claim): string | undefined {
  const { file, line, path_id } = claim;
  switch (claim.claim) {
    case "target": {
      const { kind, target, in_transaction } = claim;
      if (
        path.persistence_targets.some((known) => known.file === file && known.line === line && known.target === target)
      )
        return "the map already has this target";
      path.persistence_targets.push({ kind, target, file, line, in_transaction, operation: null, source: "model" });
      return undefined;
    }
    case "resolved": {
      const left = path.unresolved.filter((each) => each.file !== file || each.line !== line);
      if (left.length === path.unresolved.length) return `the path has nothing unresolved at ${file}:${line}`;
      path.unresolved = left;
      return undefined;
    }
    case "auth":
      if (path.auth.layer === null) return "the trace found no auth here: to dispute its finding, review it";
      path.auth = { ...path.auth, layer: claim.layer, evidence: `${file}:${line}`, source: "model" };
      if (claim.layer === null)
        traced.drafts.push({
          rule: "unauth-write",
          severity: "high",
          file,
          line,
          evidence: claim.quote,
          message: "The model found no check of the caller on this path.",
          fix: "Check the caller's identity before the write.",
          path_id,
          source: "model",
        });
      return undefined;
    case "judged":
      return undefined;
    case "risk": {
      const { rule, message, fix, quote } = claim;
      const severity = JUDGED_RULES[rule];
      if (!severity) return `${rule} is not one of ${Object.keys(JUDGED_RULES).join(", ")}`;
      if (traced.drafts.some((each) => each.path_id === path_id && each.rule === rule))
        return `the path already has a ${rule} finding: review it`;
      traced.drafts.push({ rule, severity, file, line, evidence: quote, message, fix, path_id, source: "model" });
      return undefined;
    }
    case "review": {
      const finding = traced.drafts.find((each) => each.path_id === path_id && each.rule === claim.rule);
      if (!finding) return `the path has no ${claim.rule} finding`;
      // The severity stays: only a person, through the ignore file, can let a finding pass a check.
      finding.review = { verdict: claim.verdict, reason: claim.reason, file, line };
      return undefined;
    }
  }
}

/** Changes `traced`, and returns why each claim that was refused was. */
export function applyClaims(tree: ProjectTree, traced: Traced, claims: readonly Claim[]): Map<Claim, string> {
  const refused = new Map<Claim, string>();
  for (const claim of claims) {
    const path = traced.paths.find(({ id }) => id === claim.path_id);
    const fault = path
      ? (citationFault(tree, claim) ?? apply(traced, path, claim))
      : `no path has the id ${claim.path_id}`;
    if (fault) refused.set(claim, fault);
    else if (path)
      Object.assign(path, {
        ...(/^(?:judged|risk|review)$/.test(claim.claim) && { judged: true }),
        depth: depthOf(path),
        fan_out_count: unique(path.persistence_targets.map(({ target }) => target)).length,
      });
  }
  const writesNothing = (path: WritePath): boolean => path.persistence_targets.length + path.unresolved.length === 0;
  traced.read_only.push(...traced.paths.filter(writesNothing).map(({ entry }) => ({ entry })));
  traced.paths = traced.paths.filter((path) => !writesNothing(path));
  return refused;
}
