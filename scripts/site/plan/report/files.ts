import type { ReportFolder } from "../../../core/report-folder.ts";
import { type CsvCell, csvReport } from "../../../core/reporters/csv.ts";
import { renderHtml, renderMarkdown } from "../../report/render.ts";
import type { LinkPlan, PlanPage, PlanResult, Recommendation } from "../result.ts";
import { planDocument } from "./document.ts";
import type { Topology } from "./topology.ts";

const LINK_FIELDS: (keyof Recommendation)[] = [
  "priority",
  "source_url",
  "target_url",
  "suggested_anchor",
  "kind",
  "anchor_source",
  "sentence",
  "new_sentence",
  "placement",
  "written_by_model",
  "rationale",
  "source_file",
];
const PAGE_FIELDS: (keyof PlanPage)[] = [
  "url",
  "name",
  "cluster",
  "role",
  "authority",
  "backlinks",
  "in_degree",
  "in_degree_after",
  "depth",
  "depth_after",
  "pagerank",
  "pagerank_after",
];

function linkRows({ recommendations, hub_lists, pages }: LinkPlan): CsvCell[][] {
  const names = new Map(pages.map(({ url, name }) => [url, name]));
  const listed = hub_lists.flatMap(({ source_url, targets }) =>
    targets.map(
      (url): Partial<Record<keyof Recommendation, CsvCell>> => ({
        priority: 1,
        source_url,
        target_url: url,
        suggested_anchor: names.get(url),
        kind: "list",
      }),
    ),
  );
  return [...recommendations, ...listed]
    .sort((a, b) => Number(a.priority) - Number(b.priority))
    .map((link) => LINK_FIELDS.map((field) => link[field]));
}

export function writePlanReports(
  folder: ReportFolder,
  plan: LinkPlan,
  topology: Topology,
  notes: string[],
): Omit<PlanResult["reports"], "packet"> {
  const document = planDocument(plan, topology, notes);
  const write = (name: string, content: string): string => folder.write(`link-plan/${name}`, content);
  return {
    markdown: write("report.md", renderMarkdown(document)),
    html: write("report.html", renderHtml(document)),
    links: write("links.csv", csvReport(LINK_FIELDS, linkRows(plan))),
    pages: write(
      "pages.csv",
      csvReport(
        PAGE_FIELDS,
        plan.pages.map((page) => PAGE_FIELDS.map((field) => page[field])),
      ),
    ),
  };
}
