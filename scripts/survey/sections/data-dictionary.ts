import { html, htmlTable } from "../../core/reporters/html.ts";
import { listed, plural } from "../../core/wording.ts";
import { buildDictionary } from "../../data-dictionary/dictionary.ts";
import { coreTables } from "../../data-dictionary/report/diagrams.ts";
import { schemaSvg } from "../../data-dictionary/report/svg.ts";
import { coverageLine, sourceKind, totalsLine } from "../../data-dictionary/report/wording.ts";
import { projectSchemas } from "../../database/project.ts";
import type { SurveySection } from "../section.ts";

const LISTED_TABLES = 15;

export const dataDictionarySection: SurveySection = {
  name: "data-dictionary",
  title: "Data",
  async run({ walk }) {
    const found = await projectSchemas(walk);
    if (found.schemas.length === 0)
      return { status: "not-applicable", summary: "No SQL, Prisma, Drizzle or Rails schema found" };
    const dictionary = buildDictionary(found);
    const { sources, totals, warnings, coverage } = dictionary;
    const tiles = [
      ["tables", totals.tables],
      ["columns", totals.columns],
      ["relationships", totals.relationships],
      ["PII columns", totals.pii_columns],
    ] as const;
    const rows = coreTables(dictionary, LISTED_TABLES).map((table) => [
      html`<code>${table.id}</code>`,
      table.class,
      table.columns.length,
      dictionary.relationships.filter(({ to_table }) => to_table === table.id).length,
      listed(
        table.columns.filter(({ pii }) => pii).map(({ name }) => name),
        4,
      ),
    ]);
    const unread = warnings.length > 0 ? `; ${plural(warnings.length, "warning")}` : "";
    return {
      status: "ran",
      summary: totalsLine(dictionary) + unread,
      findings: dictionary.findings,
      nextSteps: [
        {
          command: "bearings data-dictionary",
          reason: `Write the full dictionary of ${plural(totals.tables, "table")}, with diagrams`,
        },
      ],
      html: html`<div class="tiles">${tiles.map(([label, count]) => html`<div class="tile"><b>${count.toLocaleString("en-US")}</b>${label}</div>`)}</div>
<p>From ${listed(
        sources.map((source) => `${source.label} (${sourceKind(source)})`),
        4,
      )}. Commented in the source: ${coverageLine(coverage, "commented")}.</p>
${schemaSvg(dictionary)}${htmlTable(["Table", "Class", "Columns", "Referenced by", "PII"], rows)}`,
    };
  },
};
