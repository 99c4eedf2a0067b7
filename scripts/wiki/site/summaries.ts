import { describeSeverities, type Finding } from "../../core/findings.ts";
import { findingLines } from "../../core/reporters/terminal.ts";
import { plural } from "../../core/wording.ts";
import type { Checked } from "./check.ts";
import type { Exported } from "./export/export.ts";

function faultLines(findings: readonly Finding[]): string[] {
  const mendable = findings.filter(({ severity }) => severity !== "info");
  const withHtml = findings.filter(({ rule }) => rule === "raw-html");
  const others = findings.length - mendable.length - withHtml.length;
  return [
    ...findingLines(mendable),
    ...(others > 0 ? [`Sources and the log, which are never edited, hold ${plural(others, "dead link")}.`] : []),
    ...(withHtml[0]
      ? [
          `Raw HTML is shown as text, for safety, on ${plural(withHtml.length, "page")}, such as ${withHtml[0].file}:${withHtml[0].line}.`,
        ]
      : []),
  ];
}

export const checkLines = ({ pages, findings }: Checked): string[] => [
  `Rendered ${plural(pages, "page")}: ${describeSeverities(findings)}.`,
  ...faultLines(findings),
];

export const exportLines = ({ out, pages, assets, findings }: Exported): string[] => [
  `Wrote ${plural(pages, "page")} and ${plural(assets, "asset")}: ${describeSeverities(findings)}.`,
  ...faultLines(findings),
  `Open ${out}/index.html, or put the folder on any static host.`,
];
