import { answerEvent } from "../../wiki/events/event.ts";
import { onPreCompact, onSessionEnd, onStop } from "../../wiki/events/session-end.ts";
import type { HookEvent, HookReply } from "../protocol.ts";

export function handle(event: HookEvent): Promise<HookReply> {
  const name = event.hook_event_name;
  return answerEvent(event, name === "Stop" ? onStop : name === "PreCompact" ? onPreCompact : onSessionEnd);
}
