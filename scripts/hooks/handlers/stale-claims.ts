import type { HookReply } from "../protocol.ts";

export function handle(): HookReply {
  return {};
}
