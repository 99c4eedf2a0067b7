import type { IncomingHttpHeaders } from "node:http";
import type { SiteSettings } from "../settings.ts";
import { Refusal } from "./http.ts";

export const isLoopback = (name: string): boolean => /^(?:localhost|127(?:\.\d{1,3}){3}|\[?::1\]?)$/i.test(name);

/** An IPv6 address gets its brackets. */
export const asUrlHost = (host: string): string => (/^[^[].*:|^::/.test(host) ? `[${host}]` : host);

function parseHost(host: string): URL | null {
  return /^[^\s/\\@?#]+$/.test(host) && URL.canParse(`http://${host}`) ? new URL(`http://${host}`) : null;
}

const publicNames = ({ allowedHosts }: SiteSettings): string[] =>
  allowedHosts.map((entry) => entry.toLowerCase().replace(/^https?:\/\/|\/$/g, ""));

/** A page of another site must not write here through a reader's browser. */
export function checkOrigin(headers: IncomingHttpHeaders, settings: SiteSettings): void {
  const { origin, host = "" } = headers;
  const names = publicNames(settings);
  const isPublic = names.some((name) => parseHost(name)?.hostname === parseHost(host)?.hostname);
  // A proxy may add TLS, and a port of its own.
  const proxied = [...names, ...(isPublic ? [host.toLowerCase()] : [])].flatMap((name) => [
    `http://${name}`,
    `https://${name}`,
  ]);
  const own = [`http://${host.toLowerCase()}`, ...proxied];
  if (headers["sec-fetch-site"] === "cross-site" || (origin !== undefined && !own.includes(origin))) {
    throw new Refusal(403, "Writes from another site are refused.");
  }
}

/** A name that someone else has pointed at this machine must not read the wiki. */
export function checkHost({ host = "" }: IncomingHttpHeaders, settings: SiteSettings): void {
  const name = parseHost(host)?.hostname;
  const known = [asUrlHost(settings.host), ...publicNames(settings)].map((entry) => parseHost(entry)?.hostname);
  if (name && (isLoopback(name) || known.includes(name))) return;
  throw new Refusal(403, "This host name is not the site's. Add it to docsite.allowedHosts.");
}
