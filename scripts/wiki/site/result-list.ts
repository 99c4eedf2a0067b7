import { type Html, html } from "../../core/reporters/html.ts";
import { termsOf } from "../search/terms.ts";

// Search results, as both the server and an exported site write them. Nothing here needs Node.

export interface ResultRow {
  href: string;
  title: string;
  address: string;
  snippet: string;
}

function withMatchesMarked(text: string, terms: readonly string[]): Html {
  // Scripts without spaces are marked by the terms themselves, which are pairs of characters.
  const pairs = terms.filter((term) => /^[\u0e00-\uffff]+$/.test(term));
  const pieces = text
    // A table's row reads better without its bars.
    .replace(/^\| | \|$/g, "")
    .replaceAll(" | ", " · ")
    .split(/([\p{L}\p{N}\p{M}]+)/u)
    .flatMap((word) => (pairs.length > 0 ? word.split(new RegExp(`(${pairs.join("|")})`)) : word));
  return html`${pieces.map((piece) => (termsOf(piece).some((term) => terms.includes(term)) ? html`<mark>${piece}</mark>` : piece))}`;
}

export function resultList(query: string, terms: readonly string[], rows: readonly ResultRow[]): Html {
  if (!query.trim()) return html`<p class="empty">Type some words in the search box.</p>`;
  if (rows.length === 0) return html`<p class="empty">No page matches “${query}”.</p>`;
  return html`<ol class="results">${rows.map(
    ({ href, title, address, snippet }) =>
      html`<li><a href="${href}"><strong>${title}</strong><small>${address}</small><span>${withMatchesMarked(snippet, terms)}</span></a></li>`,
  )}</ol>`;
}
