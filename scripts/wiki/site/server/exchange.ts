import type { IncomingMessage } from "node:http";
import type { LiveSite } from "../content/live.ts";
import type { SiteSearch } from "../content/search.ts";
import type { View } from "../views/view.ts";
import type { Auth } from "./auth.ts";

/** One request, and all that is needed to answer it. */
export interface Exchange {
  request: IncomingMessage;
  /** The decoded path, with no slash at either end. */
  route: string;
  query: URLSearchParams;
  view: View;
  auth: Auth;
  live: LiveSite;
  search: SiteSearch;
}

export const NOTES_ROUTE = /^api\/(comments|annotations)(?:\/(.*))?$/s;

export const wantsHtml = (request: IncomingMessage): boolean => request.headers.accept?.includes("text/html") ?? false;
