import { severityRank } from "../../core/findings.ts";
import { SITE_LIMITS } from "../../core/limits/site.ts";
import { type HtmlPart, html } from "../../core/reporters/html.ts";
import { htmlPage, severityBadge } from "../../core/reporters/html-page.ts";
import { bullets, code, escapeMarkdown, fence, paragraphs, table } from "../../core/reporters/markdown.ts";
import { formatNumber } from "../../core/wording.ts";
import { originOf, pathAndQuery } from "../url.ts";
import type { Block, Cell, SiteDocument, Table } from "./document.ts";

export function shortUrl(url: string, origin: string): string {
  return originOf(url) === origin ? pathAndQuery(url) : url;
}

function cutNote({ rows, fullIn = "--format json" }: Table, most: number): string | null {
  return rows.length > most
    ? `The first ${formatNumber(most)} of ${formatNumber(rows.length)} rows. ${fullIn} has them all.`
    : null;
}

/** The text before the marked words, those words, and the rest. */
function around({ text, marked = "" }: { text: string; marked?: string }): [string, string, string] {
  const at = marked ? text.indexOf(marked) : -1;
  return at < 0 ? [text, "", ""] : [text.slice(0, at), marked, text.slice(at + marked.length)];
}

export function renderMarkdown({ title, origin, figures, notes, sections }: SiteDocument): string {
  const cell = (value: Cell): string => {
    if (value === null) return "–";
    if (typeof value !== "object") return typeof value === "number" ? formatNumber(value) : escapeMarkdown(value);
    if ("url" in value) return code(shortUrl(value.url, origin));
    return "severity" in value ? value.severity : escapeMarkdown(value.text);
  };
  const block = (part: Block): string => {
    if (typeof part === "string") return escapeMarkdown(part);
    if ("items" in part) return bullets(part.items.map(escapeMarkdown));
    if ("mermaid" in part) return fence(part.mermaid, "mermaid");
    if ("summary" in part) return paragraphs(`### ${escapeMarkdown(part.summary)}`, ...part.blocks.map(block));
    const rows = part.rows.slice(0, SITE_LIMITS.markdownRows).map((row) => row.map(cell));
    return paragraphs(table(part.header, rows), cutNote(part, SITE_LIMITS.markdownRows));
  };
  return `${paragraphs(
    `# ${escapeMarkdown(title)}`,
    table(
      figures.map(([label]) => label),
      [figures.map(([, value]) => cell(value))],
    ),
    block({ items: notes }),
    ...sections.flatMap((section) => [`## ${section.title}`, ...section.blocks.map(block)]),
  )}\n`;
}

export function renderHtml({ title, origin, figures, notes, sections }: SiteDocument): string {
  const cell = (value: Cell): HtmlPart => {
    if (value === null) return html`<td class="soft" data-sort="">–</td>`;
    if (typeof value === "number") return html`<td class="number" data-sort="${value}">${formatNumber(value)}</td>`;
    if (typeof value === "string") return html`<td>${value}</td>`;
    // Only http(s) URLs get this far, so none can run a script.
    if ("url" in value)
      return html`<td class="url"><a href="${value.url}" rel="noreferrer">${shortUrl(value.url, origin)}</a></td>`;
    if ("severity" in value)
      return html`<td data-sort="${severityRank(value.severity)}">${severityBadge(value.severity)}</td>`;
    const [before, marked, after] = around(value);
    return html`<td class="prose">${before}${marked && html`<mark>${marked}</mark>`}${after}</td>`;
  };
  const block = (part: Block): HtmlPart => {
    if (typeof part === "string") return html`<p>${part}</p>`;
    if ("items" in part)
      return part.items.length > 0 && html`<ul>${part.items.map((item) => html`<li>${item}</li>`)}</ul>`;
    if ("mermaid" in part) return part.svg;
    if ("summary" in part) return html`<details><summary>${part.summary}</summary>${part.blocks.map(block)}</details>`;
    const rows = part.rows.slice(0, SITE_LIMITS.htmlRows);
    const heading = (name: string, at: number): HtmlPart =>
      rows.some((row) => typeof row[at] === "number") ? html`<th class="number">${name}</th>` : html`<th>${name}</th>`;
    const note = cutNote(part, SITE_LIMITS.htmlRows);
    return html`<div class="scroll"><table><thead><tr>${part.header.map(heading)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>\n`)}</tbody></table></div>${note && html`<p class="soft">${note}</p>`}`;
  };
  const tiles = figures.map(
    ([label, value]) =>
      html`<div class="tile"><b>${typeof value === "number" ? formatNumber(value) : value}</b>${label}</div>`,
  );
  const body = html`<main><h1>${title}</h1><div class="tiles">${tiles}</div>${block({ items: notes })}
<nav>${sections.map((section, at) => html`<a href="#part-${at}">${section.title}</a>`)}</nav>
${sections.map((section, at) => html`<section id="part-${at}"><h2>${section.title}</h2>${section.blocks.map(block)}</section>\n`)}</main>`;
  return htmlPage({ title, body, scripts: ["site-tables"], styles: ["site.css"] });
}
