import { sha256 } from "../../../core/hash.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { jsonReport } from "../../../core/reporters/json.ts";
import { servablePath } from "../content/files.ts";
import { graphOf } from "../content/graph.ts";
import { pageAt, pageIn, type Site } from "../content/site.ts";
import { type NoteKind, visibleNotes } from "../notes/stores.ts";
import { staticFiles } from "../static-files.ts";
import { formScreen, signInScreen } from "../views/forms.ts";
import { draftScreen, inboxScreen } from "../views/inbox.ts";
import { screenAt, searchScreen } from "../views/screens.ts";
import { offers, type Screen } from "../views/view.ts";
import { type Exchange, NOTES_ROUTE } from "./exchange.ts";
import { type Answer, json, Refusal, screenAnswer } from "./http.ts";
import { mediaType, ownMediaType } from "./media-types.ts";

const DEFAULT_RESULTS = 20;

/** What needs no look at the wiki. */
export function fixedAnswer(route: string, knownTag: string | undefined): Answer | null {
  if (route === "api/health") return json({ status: "ok" });
  const body = staticFiles().get(route);
  if (body === undefined) return null;
  const headers = { "content-type": ownMediaType(route), etag: `"${sha256(body).slice(0, 16)}"` };
  return knownTag === headers.etag ? { status: 304, headers } : { status: 200, headers, body };
}

function fileAnswer({ settings, files }: Site, path: string): Answer | null {
  const file = [path, path.normalize("NFC"), path.normalize("NFD")]
    .map((form) => servablePath(settings.folder, files, form))
    .find(Boolean);
  return file
    ? { status: 200, headers: { "content-type": mediaType(path), "content-security-policy": "sandbox" }, file }
    : null;
}

async function searchAnswer({ route, query, view, search }: Exchange): Promise<Answer> {
  const text = query.get("q") ?? "";
  const limit = Number(query.get("n") || DEFAULT_RESULTS);
  if (!Number.isInteger(limit) || limit < 1) throw new Refusal(400, "n must be a whole number of 1 or more.");
  const { engine, hits } = await search.find(view.site, text, Math.min(limit, WIKI_SITE_LIMITS.searchResults));
  if (route === "search") return screenAnswer(view, searchScreen(view, text, hits));
  return { ...json(null), body: jsonReport({ query: text, engine, results: hits.map(({ hit }) => hit) }) };
}

/** The pages that an export lacks. */
async function serverScreen({ route, view }: Exchange): Promise<Screen | null> {
  if (route === "inbox") return inboxScreen(view);
  if (route.startsWith("inbox/")) return draftScreen(view, route);
  if (route === "sign-in") return view.site.settings.auth === "token" ? signInScreen() : null;
  const kind = (["open-questions", "rules"] as const).find((name) => route === `${name}/new`);
  return kind && offers(view, kind) ? formScreen(view, kind) : null;
}

export async function answerRead(exchange: Exchange): Promise<Answer> {
  const { route, view } = exchange;
  const { site } = view;
  if (route === "search" || route === "api/search") return searchAnswer(exchange);
  if (route === "api/graph") return json(graphOf(site).data);
  const [, kind, address = ""] = NOTES_ROUTE.exec(route) ?? [];
  const page = kind && pageAt(site, address);
  if (page) return json(await visibleNotes(site, page, kind as NoteKind, view.reader));
  // Wikis have a folder called raw too, so a path that names no source is tried as a page.
  const source = route.startsWith("raw/")
    ? (fileAnswer(site, route.slice("raw/".length)) ?? fileAnswer(site, route))
    : null;
  if (source && !pageIn(site, `${route}.md`)) return source;
  const screen = (await serverScreen(exchange)) ?? (await screenAt(view, route));
  const answer = screen ? screenAnswer(view, screen) : fileAnswer(site, route);
  if (answer) return answer;
  throw new Refusal(404, "There is no such page.");
}
