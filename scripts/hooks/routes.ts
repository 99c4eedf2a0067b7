import type { HookRoute } from "./protocol.ts";
import { staleClaimsRoute } from "./routes/stale-claims.ts";

export const ROUTES: readonly HookRoute[] = [staleClaimsRoute];
