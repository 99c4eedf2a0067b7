import { beforeWrite } from "../../wiki/events/before-write.ts";
import { answerEvent } from "../../wiki/events/event.ts";
import type { HookEvent, HookReply } from "../protocol.ts";

export const handle = (event: HookEvent): Promise<HookReply> => answerEvent(event, beforeWrite);
