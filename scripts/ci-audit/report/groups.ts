import { groupBy, unique } from "../../core/collections.ts";
import { listed, plural } from "../../core/wording.ts";
import type { CiFinding } from "../findings.ts";
import { PLATFORM_NAMES } from "../model.ts";
import type { CiAuditResult } from "../result.ts";
import { ruleNamed } from "../rules/index.ts";
import { byRisk } from "../snapshot.ts";

export interface RuleGroup {
  title: string;
  worst: CiFinding;
  findings: CiFinding[];
}

/** Most rules fire many times in a project, so every view groups by rule, the riskiest first. */
export function ruleGroups(findings: readonly CiFinding[], releaseWorkflow: string | null = null): RuleGroup[] {
  return [...groupBy(byRisk(findings, releaseWorkflow), ({ rule }) => rule)].flatMap(([rule, group]) => {
    const [worst] = group;
    return worst
      ? [
          {
            title: ruleNamed(rule)?.title ?? `Model review: ${rule.replace("review-", "").replaceAll("-", " ")}`,
            worst,
            findings: group,
          },
        ]
      : [];
  });
}

/** "3 files of GitHub Actions and Jenkins". */
export function describeFiles(files: CiAuditResult["files"]): string {
  return `${plural(files.length, "file")} of ${listed(unique(files.map(({ platform }) => PLATFORM_NAMES[platform])))}`;
}

/** Readers look for unpinned actions under Supply chain, and would take its score for an all-clear. */
export function categoryRemark(findings: readonly CiFinding[]): string {
  const count = findings.filter(({ rule }) => rule === "unpinned-action").length;
  return count > 0 ? `Unpinned actions (${count}) count under Security, not Supply chain.` : "";
}
