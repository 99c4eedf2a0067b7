import { afterWrite } from "../../wiki/events/after-write.ts";
import { answerEvent } from "../../wiki/events/event.ts";
import type { HookEvent, HookReply } from "../protocol.ts";

export const handle = (event: HookEvent): Promise<HookReply> => answerEvent(event, afterWrite);
