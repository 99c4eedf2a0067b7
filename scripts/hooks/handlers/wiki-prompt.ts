import { answerEvent } from "../../wiki/events/event.ts";
import { onPrompt } from "../../wiki/events/prompt.ts";
import type { HookEvent, HookReply } from "../protocol.ts";

export const handle = (event: HookEvent): Promise<HookReply> => answerEvent(event, onPrompt);
