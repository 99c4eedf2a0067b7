import { uniqueBy } from "../../../core/collections.ts";
import { nameOf } from "../../../core/paths.ts";
import { placementFaults } from "../../guards/placement.ts";
import { finding, type Rule, type RuleId } from "../rule.ts";

/** The placement guards, for files that came in by other ways. A folder at fault is reported once. */
export const placementRule: Rule = ({ wiki, files }) => {
  const faults = files
    .filter((path) => !nameOf(path).startsWith("."))
    .flatMap((path) => placementFaults(wiki, path).map((fault) => ({ ...fault, path })));
  return uniqueBy(faults, ({ rule, place }) => `${rule} ${place}`).map(({ rule, path, place, message, fix }) =>
    finding(wiki, rule as RuleId, path, { evidence: place, message, fix }),
  );
};
