import { unique } from "../../core/collections.ts";
import { countBySeverity, placeOf, SEVERITIES } from "../../core/findings.ts";
import { type Html, html } from "../../core/reporters/html.ts";
import { htmlPage, severityBadge, withCode } from "../../core/reporters/html-page.ts";
import { formatNumber, plural } from "../../core/wording.ts";
import { priorities } from "../priorities.ts";
import type { SectionReport, Survey, SurveyFinding } from "../survey.ts";

const SHOWN_PRIORITIES = 7;
/** A browser slows down on more rows than this. The JSON has them all. */
const SHOWN_FINDINGS = 3000;

function tiles({ project, findings }: Survey): Html {
  const counts = countBySeverity(findings);
  const tile = (value: number, label: string, tone = ""): Html =>
    html`<div class="tile"><b><span class="${value > 0 ? tone : ""}">${formatNumber(value)}</span></b>${label}</div>`;
  return html`<div class="tiles">${tile(project.total_files, "files")}${tile(project.total_tokens, "tokens")}${SEVERITIES.filter((severity) => severity !== "info").map((severity) => tile(counts[severity], severity, severity))}</div>`;
}

function fixFirst({ findings, nextSteps }: Survey): Html {
  const items = priorities(findings, SHOWN_PRIORITIES).map(
    ({ finding, others }) => html`<li>${severityBadge(finding.severity)}<div>${withCode(finding.message)}
      <div class="soft">${withCode(finding.fix)}</div>
      <div><code>${placeOf(finding)}</code>${others > 0 && html` and <a href="#findings" data-rule="${finding.rule}">${plural(others, "more place")}</a>`}</div></div></li>`,
  );
  const steps = nextSteps.map(({ command, reason }) => html`<dt><code>${command}</code></dt><dd>${reason}</dd>`);
  return html`<section id="first"><h2>Fix first</h2>
    ${items.length > 0 ? html`<ol class="priorities">${items}</ol>` : html`<p class="good">Nothing needs fixing.</p>`}
    ${steps.length > 0 && html`<h3>Worth running next</h3><dl class="facts steps">${steps}</dl>`}</section>`;
}

function sectionPart({ name, title, status, summary, html: body }: SectionReport): Html {
  const tone = status === "failed" ? "critical" : "soft";
  return html`<section id="${name}"><h2>${title}</h2><p class="${tone}">${status === "failed" && "This section failed: "}${summary}</p>${body}</section>`;
}

function findingRow(finding: SurveyFinding, title: string): Html {
  const { severity, section, rule, message, evidence, fix, is_new } = finding;
  return html`<tr data-severity="${severity}" data-section="${section}" data-rule="${rule}">
    <td>${severityBadge(severity)}${is_new && html` <span class="badge good">new</span>`}</td>
    <td><code>${placeOf(finding)}</code><div class="soft">${title} · ${rule}</div></td>
    <td>${withCode(message)}${evidence && !message.includes(evidence) && html`<pre>${evidence}</pre>`}</td>
    <td>${withCode(fix)}</td></tr>`;
}

function findingsPart({ findings, sections }: Survey): Html | false {
  const titleOf = (name: string): string => sections.find((section) => section.name === name)?.title ?? name;
  const select = (key: "severity" | "section" | "rule", all: string, label = (value: string): string => value): Html =>
    html`<select data-filter="${key}" aria-label="${all}"><option value="">${all}</option>${unique(findings.map((finding) => finding[key])).map((value) => html`<option value="${value}">${label(value)}</option>`)}</select>`;
  const shown = findings.slice(0, SHOWN_FINDINGS);
  return (
    findings.length > 0 &&
    html`<section id="findings"><h2>All findings</h2>
    <div class="filters">${select("severity", "Any severity")}${select("section", "Any section", titleOf)}${select("rule", "Any rule")}
      <input type="search" placeholder="Filter by text or file" aria-label="Filter by text or file"><span class="soft" role="status">${plural(shown.length, "finding")}</span></div>
    <div class="scroll"><table class="findings"><thead><tr><th>Severity</th><th>Place</th><th>What is wrong</th><th>Fix</th></tr></thead>
    <tbody>${shown.map((finding) => findingRow(finding, titleOf(finding.section)))}</tbody></table></div>
    ${shown.length < findings.length && html`<p class="soft">The ${formatNumber(findings.length - shown.length)} mildest are only in survey.json.</p>`}</section>`
  );
}

export function surveyPage(survey: Survey): string {
  const { project, sections, findings } = survey;
  const present = sections.filter(({ status }) => status !== "not-applicable");
  const absent = sections.filter(({ status }) => status === "not-applicable");
  const body = html`<main>
    <header><p class="soft">bearings survey</p><h1>${project.name}</h1>${project.description && html`<p>${project.description}</p>`}</header>
    ${tiles(survey)}
    <nav><a href="#first">Fix first</a>${present.map(({ name, title }) => html`<a href="#${name}">${title}</a>`)}${findings.length > 0 && html`<a href="#findings">All findings</a>`}</nav>
    ${fixFirst(survey)}
    ${present.map(sectionPart)}
    ${findingsPart(survey)}
    ${absent.length > 0 && html`<section><h2>Not applicable</h2><dl class="facts">${absent.map(({ title, summary }) => html`<dt>${title}</dt><dd>${summary}</dd>`)}</dl></section>`}
  </main>`;
  return htmlPage({ title: `${project.name}: survey`, body, styles: ["survey.css"], scripts: ["survey"] });
}
