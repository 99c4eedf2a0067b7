import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { UserError } from "../../../core/errors.ts";
import { decodeText } from "../../../core/text.ts";
import { oneLine } from "../../../core/wording.ts";
import { percentDecode } from "../../links/resolver.ts";
import type { SiteSettings } from "../settings.ts";
import { lineOf, Refusal } from "./http.ts";
import { isLoopback } from "./origin.ts";

export const TOKEN_COOKIE = "memex_token";
export const ANONYMOUS = "anonymous";

export interface Auth {
  /** The name that a sign-in vouches for. With no sign-in there is none. */
  reader(headers: IncomingHttpHeaders, formToken?: string | null): string | null;
  /** Who writes, or a refusal. */
  writer(headers: IncomingHttpHeaders, claimedName?: unknown, formToken?: string | null): string;
}

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

function tokenReader(environment: NodeJS.ProcessEnv): Auth["reader"] {
  const token = environment.MEMEX_DOCSITE_TOKEN?.trim();
  if (!token)
    throw new UserError("auth is token, but MEMEX_DOCSITE_TOKEN is not set", {
      remedy: "Set it to a long random text",
    });
  const name = oneLine(environment.MEMEX_DOCSITE_USER ?? "") || "writer";
  // Digests are of one length, so the time of a comparison tells nothing about the token.
  const isToken = (offered?: string | null): boolean => timingSafeEqual(digest(offered?.trim() ?? ""), digest(token));
  return ({ authorization = "", cookie = "" }, formToken) => {
    const stored = new RegExp(`(?:^|;)\\s*${TOKEN_COOKIE}="?([^;"]*)`).exec(cookie)?.[1] ?? "";
    return [/^Bearer (.+)/i.exec(authorization)?.[1], formToken, stored, percentDecode(stored)].some(isToken)
      ? name
      : null;
  };
}

/** Node reads a header as Latin-1, and proxies send UTF-8. */
const proxyReader: Auth["reader"] = (headers) =>
  oneLine(decodeText(Buffer.from(String(headers["x-forwarded-user"] ?? ""), "latin1")).text) || null;

export function createAuth({ auth, host, writeFeatures }: SiteSettings, environment: NodeJS.ProcessEnv): Auth {
  if (auth === "none") {
    if (writeFeatures.length > 0 && !isLoopback(host)) {
      const remedy = "Use --auth token or --auth proxy, or empty docsite.writeFeatures";
      throw new UserError(`with no sign-in, anyone who can reach ${host} could write to the wiki`, { remedy });
    }
    return { reader: () => null, writer: (_, claimedName) => lineOf("author", claimedName) || ANONYMOUS };
  }
  const reader = auth === "token" ? tokenReader(environment) : proxyReader;
  return {
    reader,
    writer(headers, _, formToken) {
      const name = reader(headers, formToken);
      if (name !== null) return name;
      throw new Refusal(
        401,
        auth === "token" ? "Writing needs the site's token." : "The proxy has not said who you are.",
      );
    },
  };
}
