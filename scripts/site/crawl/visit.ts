import { SITE_LIMITS } from "../../core/limits/site.ts";
import { formatNumber } from "../../core/wording.ts";
import { extractPage } from "../extract/page.ts";
import { withinNesting } from "../extract/walk.ts";
import { decodeHtml } from "../fetch/charset.ts";
import { isHtmlReply, redirectLocation, type Transport } from "../fetch/reply.ts";
import { normaliseUrl } from "../url.ts";
import type { Fetched } from "./types.ts";

export interface Hop {
  row: Fetched;
  /** Where it redirects, by status or by meta refresh. */
  next: string | null;
}

/** Fetches and reads one URL, without following it anywhere. */
export async function visit(transport: Transport, url: string, keepsPassages: boolean): Promise<Hop> {
  const reply = await transport.get(url, { maxBytes: SITE_LIMITS.htmlBytes, htmlOnly: true });
  const { status, error, body, headers, file = null } = reply;
  const isHtml = isHtmlReply(reply);
  const row: Fetched = { url, status, error, isHtml, redirectedFrom: [], redirectsTo: null, file, facts: null };
  const location = redirectLocation(reply);
  if (location !== undefined) {
    // Node reads header bytes as Latin-1, and servers send UTF-8.
    const next = normaliseUrl(Buffer.from(location, "latin1").toString("utf8"), url);
    return { row: next ? row : { ...row, error: "redirects to an address that is not http(s)" }, next };
  }
  if (!body || !isHtml || error) return { row, next: null };

  const whole = decodeHtml(body.subarray(0, SITE_LIMITS.htmlBytes), headers["content-type"]?.[0]);
  const markup = withinNesting(whole);
  if (reply.isCut || body.length > SITE_LIMITS.htmlBytes) row.error = "is over 15 MB, and was read only that far";
  if (markup.length < whole.length) {
    row.error = `nests over ${formatNumber(SITE_LIMITS.htmlNesting)} elements, and was read only that far`;
  }
  const facts = extractPage(markup, url, headers, keepsPassages);
  const next = facts.refresh === url ? null : facts.refresh;
  return { row: next ? row : { ...row, facts }, next };
}
