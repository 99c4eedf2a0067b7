import type { HookRoute } from "../protocol.ts";

export const staleClaimsRoute: HookRoute = {
  handler: "stale-claims",
  applies: (event) => event.hook_event_name === "SessionStart",
};
