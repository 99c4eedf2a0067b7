import type { HookRoute } from "./protocol.ts";
import { staleClaimsRoute } from "./routes/stale-claims.ts";
import { WIKI_ROUTES } from "./routes/wiki.ts";

export const ROUTES: readonly HookRoute[] = [staleClaimsRoute, ...WIKI_ROUTES];
