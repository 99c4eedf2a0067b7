import { tally } from "../../core/collections.ts";
import { describeSeverities } from "../../core/findings.ts";
import { type Html, html, htmlTable } from "../../core/reporters/html.ts";
import { formatNumber, plural } from "../../core/wording.ts";
import { describeGraph } from "../../wiki/links/diagram.ts";
import { type LintResult, lintModel } from "../../wiki/lint/lint.ts";
import { locateWiki } from "../../wiki/locate.ts";
import { loadModel, type WikiModel } from "../../wiki/model.ts";
import { triage } from "../../wiki/triage.ts";
import { openWiki } from "../../wiki/wiki.ts";
import type { NextStep, ScannedContext, SurveySection } from "../section.ts";

const ROWS = 8;
const BAR = { width: 240, height: 12 };

function bar(count: number, most: number): Html {
  const width = Math.max(2, Math.round((count / most) * BAR.width));
  return html`<svg width="${BAR.width}" height="${BAR.height}" aria-hidden="true"><rect width="${width}" height="${BAR.height}" rx="3" fill="var(--accent)"/></svg>`;
}

async function overview(model: WikiModel, { pages, graph }: LintResult): Promise<Html> {
  const { nodes, edges } = describeGraph(model);
  const { questions, actions } = await triage(model.wiki);
  const tiles = {
    pages,
    links: edges.length,
    orphans: graph.orphans.length,
    "dead ends": graph.dead_ends.length,
    "open questions": questions.length,
    "owner actions": actions.length,
  };
  const content = nodes.filter((node) => !node.is_listing);
  const types = tally(content.map(({ type }) => type ?? "(none)"));
  const linked = content
    .filter(({ inbound }) => inbound > 0)
    .sort((a, b) => b.inbound - a.inbound)
    .slice(0, ROWS);
  return html`<div class="tiles">${Object.entries(tiles).map(([label, count]) => html`<div class="tile"><b>${formatNumber(count)}</b>${label}</div>`)}</div>
${
  types.length > 0 &&
  html`<h3>Pages by type</h3>${htmlTable(
    ["Type", "Pages", ""],
    types.map(([type, count]) => [type, count, bar(count, types[0]?.[1] ?? 1)]),
  )}`
}
${
  linked.length > 0 &&
  html`<h3>Most linked pages</h3>${htmlTable(
    ["Page", "Path", "Linked from"],
    linked.map(({ title, path, inbound }) => [title, html`<code>${path}</code>`, inbound]),
  )}`
}`;
}

export const wikiSection: SurveySection<ScannedContext> = {
  name: "wiki",
  title: "Wiki",
  async run({ root, scan }) {
    // A wiki above the surveyed folder belongs to a larger project.
    if (locateWiki(root)?.project !== root) return { status: "not-applicable", summary: "The project has no wiki." };
    const model = await loadModel(openWiki(root), { isReadOnly: true });
    const result = await lintModel(model, undefined, scan);
    const { pages, findings, skipped } = result;
    const unlisted = findings.filter(({ rule }) => rule === "not-indexed").length;
    const nextSteps: NextStep[] = [];
    if (unlisted > 0)
      nextSteps.push({ command: "bearings wiki lint --fix", reason: `The index lacks ${plural(unlisted, "page")}.` });
    else if (findings.some(({ severity }) => severity !== "info"))
      nextSteps.push({ command: "bearings wiki lint", reason: "The wiki has faults to mend." });
    const unread = skipped.length > 0 ? ` ${plural(skipped.length, "page")} could not be read.` : "";
    const summary = `${plural(pages, "page")} in ${model.wiki.config.root}/: ${describeSeverities(findings)}.${unread}`;
    return { status: "ran", summary, findings, nextSteps, html: await overview(model, result) };
  },
};
