import { readFileSync } from "node:fs";
import type { Severity } from "../findings.ts";
import { builtPath, pluginPath } from "../plugin.ts";
import { Html, type HtmlPart, html } from "./html.ts";

export interface Page {
  title: string;
  body: Html;
  /** Names of `*.browser.ts` entries, whose bundles go inline. */
  scripts?: string[];
  /** Stylesheets under `templates/`, after the shared one. */
  styles?: string[];
}

/** One self-contained file. Its policy forbids every request, so it works, and stays, offline. */
export function htmlPage({ title, body, scripts = [], styles = [] }: Page): string {
  const css = ["report.css", ...styles].map((name) => readFileSync(pluginPath("templates", name), "utf8")).join("\n");
  const inline = (name: string): Html => new Html(readFileSync(builtPath("browser", `${name}.js`), "utf8"));
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<title>${title}</title>
<style>${new Html(css)}</style>
</head>
<body>
${body}
${scripts.map((name) => html`<script>${inline(name)}</script>`)}
</body>
</html>
`.markup;
}

export function severityBadge(severity: Severity): Html {
  return html`<span class="badge ${severity}">${severity}</span>`;
}

/** Messages mark names with backticks. */
export function withCode(text: string): HtmlPart {
  return text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? html`<code>${part}</code>` : part));
}
