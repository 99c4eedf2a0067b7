import { tally } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import type { Finding } from "../core/findings.ts";
import { parseJson } from "../core/formats/json.ts";
import { fingerprint } from "../core/reporters/sarif.ts";
import { schemaFaults } from "../core/schemas.ts";
import { readText } from "../core/text.ts";
import { asRecord } from "../core/values.ts";
import type { SurveyFinding } from "./survey.ts";

/** The findings of an earlier `survey --format json`. */
export function readBaseline(path: string): Finding[] {
  const { findings } = asRecord(parseJson(readText(path).text, path));
  if (Array.isArray(findings) && findings.every((finding) => schemaFaults("finding", finding).length === 0))
    return findings;
  throw new UserError("is not the result of a survey", {
    file: path,
    remedy: 'Make one with "bearings survey --format json"',
  });
}

/** A finding is known by its rule, file and text, so it stays known when lines move. A second one like it is new. */
export function markNew(findings: readonly SurveyFinding[], baseline: readonly Finding[]): SurveyFinding[] {
  const unmatched = new Map(tally(baseline.map(fingerprint)));
  return findings.map((finding) => {
    const key = fingerprint(finding);
    const left = unmatched.get(key) ?? 0;
    unmatched.set(key, left - 1);
    return { ...finding, is_new: left <= 0 };
  });
}
