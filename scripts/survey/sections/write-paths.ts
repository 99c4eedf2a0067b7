import { html, htmlTable } from "../../core/reporters/html.ts";
import { listed, plural } from "../../core/wording.ts";
import { keptResult } from "../../scan/kept-result.ts";
import type { Scan } from "../../scan/scan.ts";
import { unsupportedIn } from "../../write-paths/catalog.ts";
import { hasEntries, type Traced, traceProject } from "../../write-paths/map.ts";
import { labelOf } from "../../write-paths/paths.ts";
import { byRisk, headline, targetNames, worstOf } from "../../write-paths/report/shared.ts";
import { finishMap } from "../../write-paths/result.ts";
import { Program } from "../../write-paths/trace/program.ts";
import type { ScannedContext, SurveySection } from "../section.ts";

const LISTED_PATHS = 25;

/** Only the trace is kept: the ignore file may be one that git ignores, and so outside the walk. */
async function cachedTrace(scan: Scan): Promise<Traced> {
  const { bytes, keep } = keptResult(scan.walk, "survey-write-paths", scan.config);
  if (bytes) return JSON.parse(bytes.toString());
  const traced = await traceProject(scan);
  keep(JSON.stringify(traced));
  return traced;
}

export const writePathsSection: SurveySection<ScannedContext> = {
  name: "write-paths",
  title: "Write paths",
  async run({ root, scan }) {
    if (!hasEntries(scan)) {
      const unsupported = unsupportedIn(new Program(scan));
      return {
        status: "not-applicable",
        summary:
          unsupported.length > 0
            ? `Not supported: ${listed(unsupported, 3)}`
            : "No server framework or job queue found",
      };
    }
    const map = finishMap(root, await cachedTrace(scan));
    const { totals, completeness, findings } = map;
    if (totals.entries === 0) return { status: "not-applicable", summary: headline(map) };
    const tiles = [
      ["write paths", totals.paths],
      ["targets", totals.targets],
      ["unresolved", totals.unresolved],
      ["completeness, of 100", completeness.overall],
    ] as const;
    const rows = byRisk(map)
      .slice(0, LISTED_PATHS)
      .map((path) => {
        const worst = findings.find(({ path_id }) => path_id === path.id);
        return [
          html`<code>${labelOf(path.entry)}</code>`,
          path.auth.layer ?? "none",
          listed(targetNames(path), 4) || "unresolved",
          worst ? html`<span class="badge ${worstOf(map, path)}">${worst.severity}</span> ${worst.rule}` : "",
        ];
      });
    return {
      status: "ran",
      summary: `${headline(map)}; completeness ${completeness.overall} of 100`,
      findings,
      nextSteps: [
        {
          command: "bearings write-paths",
          reason: `Write the full map of ${plural(totals.paths, "write path")}, with diagrams`,
        },
      ],
      html: html`<div class="tiles">${tiles.map(([label, count]) => html`<div class="tile"><b>${count.toLocaleString("en-US")}</b>${label}</div>`)}</div>
${htmlTable(["Entry", "Guard", "Writes", "Worst risk"], rows)}${totals.paths > LISTED_PATHS && html`<p class="soft">The ${LISTED_PATHS} riskiest of ${totals.paths}.</p>`}`,
    };
  },
};
