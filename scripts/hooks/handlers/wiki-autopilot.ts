import { answerAutopilotEvent } from "../../wiki/autopilot/events.ts";
import type { HookEvent, HookReply } from "../protocol.ts";

export const handle = (event: HookEvent): HookReply => answerAutopilotEvent(event);
