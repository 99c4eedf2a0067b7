import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { stemOf } from "../../../core/paths.ts";
import { type Html, type HtmlPart, html } from "../../../core/reporters/html.ts";
import type { SitePage } from "../content/page.ts";
import { heading } from "./parts.ts";
import { needsSignIn, type Screen, type View } from "./view.ts";

export const TOKEN_FIELD = "_memex_token";

const FORMS = {
  "open-questions": {
    title: "Ask a question",
    lead: "It becomes a page of the wiki, and the next agent session sees it.",
    extra: { name: "related", label: "Related pages or files", hint: "Paths or slugs, with commas between" },
  },
  rules: {
    title: "Propose a rule",
    lead: "It becomes a draft among the wiki's rules.",
    extra: { name: "scope", label: "Scope", hint: "Where it applies" },
  },
} as const;

export type FormKind = keyof typeof FORMS;

const tokenField = html`<label>Token<input type="password" name="${TOKEN_FIELD}" required autocomplete="current-password"></label>`;

function textField(name: string, label: string, value: string | null = "", hint = ""): Html {
  const required = name === "title" && html` required`;
  return html`<label>${label}<input name="${name}" value="${value}" placeholder="${hint}" maxlength="${WIKI_SITE_LIMITS.fieldCharacters}"${required}></label>`;
}

/** A name where there is no sign-in, the token where it is still needed. */
function identityField(view: View, author: string | null = ""): HtmlPart {
  const { auth } = view.site.settings;
  if (auth === "none") return textField("author", "Your name", author, "anonymous");
  return auth === "token" && needsSignIn(view) && tokenField;
}

const errorLine = (error?: string): HtmlPart => error && html`<p class="error" role="alert">${error}</p>`;

/** After a refusal, `typed` puts back what the reader wrote. */
export function formScreen(view: View, kind: FormKind, typed = new URLSearchParams(), error?: string): Screen {
  const { title, lead, extra } = FORMS[kind];
  const form = html`<form class="form" method="post" action="/${kind}">${errorLine(error)}
${textField("title", "Title", typed.get("title"))}
<label>Details<textarea name="body" rows="9" placeholder="Markdown and [[wikilinks]] work here">\n${typed.get("body")}</textarea></label>
${textField(extra.name, extra.label, typed.get(extra.name), extra.hint)}
<div class="pair">${textField("owner", "Owner", typed.get("owner"), "unassigned")}${identityField(view, typed.get("author"))}</div>
<p><button class="button primary" type="submit">Submit</button></p></form>`;
  return { title, route: kind, body: [heading(title, lead), form] };
}

export function resolveForm(view: View, page: SitePage): Html {
  return html`<details class="resolve"><summary>Resolve this question</summary>
<form class="form" method="post" action="/open-questions/${encodeURIComponent(stemOf(page.path))}/resolve">
<label>How was it settled?<textarea name="note" rows="3"></textarea></label>${identityField(view)}
<p><button class="button primary" type="submit">Mark as resolved</button></p></form></details>`;
}

export function signInScreen(error?: string): Screen {
  const form = html`<form class="form" method="post" action="/sign-in">${errorLine(error)}${tokenField}
<p><button class="button primary" type="submit">Sign in</button></p></form>`;
  return { title: "Sign in", body: [heading("Sign in", "Anyone may read. Writing needs the site's token."), form] };
}
