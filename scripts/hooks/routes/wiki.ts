import { autopilotPlace } from "../../wiki/autopilot/place.ts";
import { targetOf } from "../../wiki/events/target.ts";
import type { HookRoute } from "../protocol.ts";

const route = (handler: string, ...events: string[]): HookRoute => ({
  handler,
  applies: (event) => events.includes(event.hook_event_name) && targetOf(event) !== null,
});

export const WIKI_ROUTES: readonly HookRoute[] = [
  route("wiki-before-write", "PreToolUse"),
  route("wiki-after-write", "PostToolUse"),
  route("wiki-prompt", "UserPromptSubmit"),
  route("wiki-session-start", "SessionStart"),
  route("wiki-session-end", "Stop", "PreCompact", "SessionEnd"),
  { handler: "wiki-autopilot", applies: (event) => autopilotPlace(event) !== null },
];
