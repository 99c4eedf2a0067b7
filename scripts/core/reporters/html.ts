/** Markup that is already safe. Everything else that goes into a template is escaped. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

export type HtmlPart = Html | string | number | null | undefined | false | readonly HtmlPart[];

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(part: HtmlPart): string {
  if (part instanceof Html) return part.markup;
  if (part === null || part === undefined || part === false) return "";
  return typeof part === "object" ? part.map(render).join("") : escapeHtml(String(part));
}

/** A template tag that escapes every value, so that users' text stays text. */
export function html(strings: TemplateStringsArray, ...parts: HtmlPart[]): Html {
  return new Html(strings.reduce((markup, text, at) => markup + render(parts[at - 1]) + text));
}

export function htmlTable(header: readonly string[], rows: readonly (readonly HtmlPart[])[]): Html {
  const cell = (value: HtmlPart): Html =>
    typeof value === "number"
      ? html`<td class="number">${value.toLocaleString("en-US")}</td>`
      : html`<td>${value}</td>`;
  const heading = (title: string, at: number): Html =>
    typeof rows[0]?.[at] === "number" ? html`<th class="number">${title}</th>` : html`<th>${title}</th>`;
  return html`<div class="scroll"><table><thead><tr>${header.map(heading)}</tr></thead><tbody>${rows.map(
    (row) => html`<tr>${row.map(cell)}</tr>`,
  )}</tbody></table></div>`;
}
