import type { ReportFolder } from "../../../core/report-folder.ts";
import { readChecked } from "../../../core/schemas.ts";
import { type Merged, readSaved } from "../../hand-back.ts";
import type { PlannedLink, Site } from "../model.ts";
import { findLoosely } from "../read-site.ts";
import type { Plan } from "./plan.ts";

const SAVED = "link-plan/declined.json";
const SCHEMA = "link-plan-merge";

interface HandBack {
  declined?: { source_url: string; target_url: string }[];
}

/** These rest on likeness alone and are planned last, so nothing else in the plan depends on them. */
export const mayDecline = ({ kind }: PlannedLink): boolean => kind === "related" || kind === "hub-to-hub";

/** Takes the links that a model declined, now or earlier, out of the plan, and saves the new ones. */
export function declineLinks(
  site: Site,
  plan: Plan,
  folder: ReportFolder,
  files: readonly string[],
): Merged & { withdrawn: number } {
  const saved = readSaved<HandBack>(folder, SAVED, SCHEMA)?.declined ?? [];
  const fresh = files.flatMap((file) => readChecked<HandBack>(file, SCHEMA).declined ?? []);
  const withdrawn = new Set<PlannedLink>();
  const rejected: Merged["rejected"] = [];
  const kept = [...saved];
  for (const [at, item] of [...saved, ...fresh].entries()) {
    const [source, target] = [findLoosely(site, item.source_url), findLoosely(site, item.target_url)];
    const link = plan.links.find((planned) => planned.source === source && planned.target === target);
    const isFresh = at >= saved.length;
    if (link && mayDecline(link)) {
      if (isFresh && !withdrawn.has(link)) kept.push(item);
      withdrawn.add(link);
    } else if (isFresh) {
      const reason = link
        ? "cannot be declined: the site's structure needs it. Word it, or change its cluster"
        : "is not a link in the plan. Copy both URLs from the packet";
      rejected.push({ item: `${item.source_url} → ${item.target_url}`, reason });
    }
  }
  for (const link of withdrawn) plan.withdraw(link);
  if (kept.length > saved.length) folder.writeJson(SAVED, { anchors: [], declined: kept });
  return { accepted: fresh.length - rejected.length, rejected, withdrawn: withdrawn.size };
}
