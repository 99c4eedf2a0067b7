import { answerEvent } from "../../wiki/events/event.ts";
import { onSessionStart } from "../../wiki/events/session-start.ts";
import type { HookEvent, HookReply } from "../protocol.ts";

export const handle = (event: HookEvent): Promise<HookReply> => answerEvent(event, onSessionStart);
