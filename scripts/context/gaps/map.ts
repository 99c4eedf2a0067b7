// The coverage map, as text and as a radar chart.

import { type Html, html, htmlTable } from "../../core/reporters/html.ts";
import { htmlPage, withCode } from "../../core/reporters/html-page.ts";
import { columns, style } from "../../core/reporters/terminal.ts";
import { plural } from "../../core/wording.ts";
import { isAnswered } from "./audit.ts";
import { CATEGORIES, codeOf } from "./categories.ts";
import { type CategoryRecord, COVERAGE_FILE, type Coverage, type Question } from "./coverage-file.ts";

const BAR_CELLS = 18;
const MINUTES_FOR_ANSWER = 4;
const QUESTIONS_SHOWN = 4;
const CHART = { x: 260, y: 170, radius: 125 };

type Row = { label: string } & Partial<CategoryRecord>;

const rowsOf = ({ categories }: Partial<Coverage>): Row[] =>
  CATEGORIES.map((category) => {
    const record = Object.entries(categories ?? {}).find(([key]) => key.startsWith(codeOf(category)))?.[1];
    return { label: category.title, ...record };
  });

export const openQuestions = ({ questions = [] }: Partial<Coverage>): Question[] =>
  questions.filter((question) => question.status === "open" && !isAnswered(question));

export function describeCoverage(coverage: Partial<Coverage>): string {
  const gaps = rowsOf(coverage).filter(({ priority }) => priority);
  const critical = gaps.filter(({ priority }) => priority === "critical").length;
  return `${coverage.overall_coverage ?? 0}% covered; ${plural(gaps.length, "open gap")}${critical > 0 ? `, ${critical} critical` : ""}`;
}

export function coverageLines(coverage: Partial<Coverage>): string[] {
  const rows = rowsOf(coverage).map(({ label, coverage: percent = 0, priority }, at) => {
    const filled = Math.min(Math.max(Math.round((percent / 100) * BAR_CELLS), 0), BAR_CELLS);
    const verdict = priority ? (priority === "critical" ? style.red : style.yellow)(`${priority} gap`) : "";
    return [
      `C${at + 1} ${label}`,
      "█".repeat(filled) + "░".repeat(BAR_CELLS - filled),
      `${percent}%`.padStart(4),
      verdict,
    ];
  });
  const open = openQuestions(coverage);
  const asked = open.slice(0, QUESTIONS_SHOWN).map(({ id, question }) => `  ${id}  ${question}`);
  if (open.length > asked.length) asked.push(`  and ${open.length - asked.length} more, in ${COVERAGE_FILE}`);
  return [
    style.bold(`${coverage.repo ?? "Context"}: ${describeCoverage(coverage)}`),
    ...columns(rows),
    ...(open.length > 0
      ? [
          "",
          `${plural(open.length, "open question")}, about ${open.length * MINUTES_FOR_ANSWER} minutes to answer:`,
          ...asked,
        ]
      : []),
  ];
}

/** Coverage against need: the dashed outline is how complex and how often changed each area is. */
export function coverageChart(coverage: Partial<Coverage>): Html {
  const rows = rowsOf(coverage);
  const point = (at: number, share: number): [number, number] => {
    const angle = (2 * Math.PI * at) / rows.length - Math.PI / 2;
    return [
      Math.round(CHART.x + CHART.radius * share * Math.cos(angle)),
      Math.round(CHART.y + CHART.radius * share * Math.sin(angle)),
    ];
  };
  const outline = (shareOf: (row: Row) => number): string =>
    rows.map((row, at) => point(at, shareOf(row)).join(",")).join(" ");
  const labels = rows.map(({ label, coverage: percent = 0 }, at) => {
    const [[x, y], [tipX, tipY], [dotX, dotY]] = [point(at, 1.12), point(at, 1), point(at, percent / 100)];
    return html`<line x1="${CHART.x}" y1="${CHART.y}" x2="${tipX}" y2="${tipY}" stroke="var(--line)"/>
      <text x="${x}" y="${y + 4}" font-size="13" text-anchor="${at === 0 ? "middle" : x > CHART.x ? "start" : "end"}">${label}</text>
      <circle cx="${dotX}" cy="${dotY}" r="4" fill="var(--accent)"><title>${label}: ${percent}%</title></circle>`;
  });
  const table = htmlTable(
    ["Area", "Documented", "Complexity", "Exposure", "Gap"],
    rows.map(({ label, coverage: percent = 0, complexity, exposure, priority, override }) => [
      html`${label}${override && html` <span class="soft" title="${override.reason}">(set by the model)</span>`}`,
      `${percent}%`,
      complexity ?? "",
      exposure ?? "",
      priority ? html`<span class="badge ${priority}">${priority}</span>` : html`<span class="soft">acceptable</span>`,
    ]),
  );
  return html`<div class="beside"><div><svg viewBox="0 0 520 335" role="img" aria-label="Context coverage by area">
    ${[1 / 3, 2 / 3, 1].map((ring) => html`<polygon points="${outline(() => ring)}" fill="none" stroke="var(--line)"/>`)}
    <polygon points="${outline(({ complexity = 0, exposure = 0 }) => (complexity * exposure) / 9)}" fill="none" stroke="var(--medium)" stroke-width="1.5" stroke-dasharray="5 4"/>
    <polygon points="${outline((row) => (row.coverage ?? 0) / 100)}" fill="var(--accent)" fill-opacity="0.2" stroke="var(--accent)" stroke-width="2"/>
    ${labels}</svg><p class="soft">Filled: what is documented. Dashed: how much that matters, by the code's size and how often it changes.</p></div>${table}</div>`;
}

export function questionList(questions: readonly Question[]): Html {
  return html`${questions.map(
    ({ id, question, why, example, answer }) => html`<p><b>${id}</b> ${withCode(question)}<br>
      <span class="soft">${answer ? html`Answered: ${withCode(answer)}` : [why, example && ` A good answer: “${example}”`]}</span></p>`,
  )}`;
}

export function coveragePage(coverage: Partial<Coverage>): string {
  const questions = (coverage.questions ?? []).filter(({ status }) => status !== "dropped");
  const body = html`<main><h1>${coverage.repo}: context coverage</h1><p class="soft">${describeCoverage(coverage)}</p>
    <section>${coverageChart(coverage)}</section>
    ${questions.length > 0 && html`<section><h2>Questions</h2>${questionList(questions)}</section>`}</main>`;
  return htmlPage({ title: `${coverage.repo}: context coverage`, body });
}
