import { UserError } from "../../../core/errors.ts";
import { WIKI_SITE_LIMITS } from "../../../core/limits/wiki-site.ts";
import { stemOf } from "../../../core/paths.ts";
import { timestampOf } from "../../dates.ts";
import { resolveItem } from "../../edit/resolve.ts";
import { itemOf } from "../../items.ts";
import { QUESTIONS } from "../../layout.ts";
import { listFiles, tryReadPage } from "../../pages.ts";
import { onDisk } from "../../wiki.ts";
import { contentHref } from "../addresses.ts";
import { addressOfFile, fileOnSite } from "../content/root.ts";
import type { NoteKind } from "../notes/stores.ts";
import { submitPage } from "../submit.ts";
import { type FormKind, formScreen, signInScreen, TOKEN_FIELD } from "../views/forms.ts";
import { offers } from "../views/view.ts";
import { TOKEN_COOKIE } from "./auth.ts";
import { type Exchange, NOTES_ROUTE, wantsHtml } from "./exchange.ts";
import { type Answer, lineOf, Refusal, readBody, redirect, screenAnswer, textOf } from "./http.ts";
import { writeNote } from "./note-writes.ts";

const COOKIE_SECONDS = 30 * 86_400;

const readForm = async ({ request }: Exchange): Promise<URLSearchParams> =>
  new URLSearchParams(await readBody(request));

const writerOf = ({ auth, request }: Exchange, form: URLSearchParams): string =>
  auth.writer(request.headers, form.get("author"), form.get(TOKEN_FIELD));

const proseIn = (form: URLSearchParams, name: string): string =>
  textOf(name, form.get(name), WIKI_SITE_LIMITS.submissionCharacters).trim();

async function submit(exchange: Exchange, kind: FormKind): Promise<Answer> {
  const { view, live, request } = exchange;
  const form = await readForm(exchange);
  try {
    const author = writerOf(exchange, form);
    const field = (name: string): string => lineOf(name, form.get(name));
    if (!field("title")) throw new Refusal(400, "title is empty.");
    const path = await submitPage(view.site, {
      type: kind === "rules" ? "rule" : "open-question",
      title: field("title"),
      body: proseIn(form, "body"),
      author,
      owner: field("owner"),
      subject: field(kind === "rules" ? "scope" : "related"),
    });
    live.markStale();
    const file = fileOnSite(view.site.wiki, path);
    return redirect(file === null ? `/${kind}` : contentHref(view, addressOfFile(file)));
  } catch (error) {
    const refusal = error instanceof UserError ? new Refusal(400, error.reason) : error;
    if (!(refusal instanceof Refusal && wantsHtml(request))) throw refusal;
    return screenAnswer(view, formScreen(view, kind, form, refusal.message), refusal.status);
  }
}

async function resolve(exchange: Exchange, name: string): Promise<Answer> {
  const { wiki } = exchange.view.site;
  const form = await readForm(exchange);
  const by = writerOf(exchange, form);
  const named = listFiles(wiki, QUESTIONS).filter((path) => stemOf(path).normalize() === name.normalize());
  const pages = await Promise.all(named.map((path) => tryReadPage(wiki, path)));
  const question = pages.find((page) => page && itemOf(page)?.isFiled === false);
  if (!question) throw new Refusal(404, "There is no such open question.");
  const note = proseIn(form, "note") || "Marked as resolved on the site.";
  await resolveItem(wiki, onDisk(wiki, question.path), { note, by, at: timestampOf(), event: "resolved" }).catch(
    (error) => {
      throw error instanceof UserError ? new Refusal(400, error.reason) : error;
    },
  );
  exchange.live.markStale();
  return redirect("/open-questions");
}

async function signIn(exchange: Exchange): Promise<Answer> {
  const token = (await readForm(exchange)).get(TOKEN_FIELD) ?? "";
  if (exchange.auth.reader({}, token) === null)
    return screenAnswer(exchange.view, signInScreen("That is not the token."), 401);
  const secure = exchange.request.headers.origin?.startsWith("https:") ? "; Secure" : "";
  const cookie = `${TOKEN_COOKIE}=${encodeURIComponent(token)}; Path=/; Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Lax${secure}`;
  return redirect("/", { "set-cookie": cookie });
}

export function answerWrite(exchange: Exchange): Promise<Answer> {
  const { route, view, request } = exchange;
  const [, kind, path = ""] = NOTES_ROUTE.exec(route) ?? [];
  if (kind && offers(view, kind as NoteKind)) return writeNote(exchange, kind as NoteKind, path);
  if (request.method === "POST") {
    if ((route === "open-questions" || route === "rules") && offers(view, route)) return submit(exchange, route);
    const name = /^open-questions\/([^/]+)\/resolve$/.exec(route)?.[1];
    if (name && offers(view, "open-questions")) return resolve(exchange, name);
    if (route === "sign-in" && view.site.settings.auth === "token") return signIn(exchange);
  }
  throw new Refusal(404, "Nothing can be written here. See docsite.writeFeatures.");
}
