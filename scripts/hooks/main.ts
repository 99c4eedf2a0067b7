import { readFileSync, writeSync } from "node:fs";
import { builtPath, requirePackage } from "../core/plugin.ts";
import { isRecord } from "../core/values.ts";
import type { HookEvent, HookHandler, HookReply } from "./protocol.ts";
import { ROUTES } from "./routes.ts";

/** Claude Code replaces longer context with a preview. */
const CONTEXT_CHARACTERS = 10_000;
const EXIT_BLOCK = 2;

/** Answers one event. Only a handler's own verdict blocks: bad input and our own faults never do. */
export async function runHook(eventName: string | undefined): Promise<void> {
  const event = readEvent(eventName);
  if (!event) return;
  const replies: HookReply[] = [];
  for (const route of ROUTES) {
    try {
      if (!route.applies(event)) continue;
      replies.push(await requirePackage<HookHandler>(builtPath("handlers", `${route.handler}.cjs`)).handle(event));
    } catch (error) {
      writeSync(2, `bearings: the ${route.handler} hook failed: ${String(error).split("\n", 1)[0]}\n`);
    }
  }
  answer(event, replies);
}

function readEvent(eventName: string | undefined): HookEvent | null {
  try {
    const payload: unknown = JSON.parse(readFileSync(0, "utf8").trim());
    if (!eventName || !isRecord(payload)) return null;
    return {
      ...payload,
      hook_event_name: eventName,
      cwd: typeof payload.cwd === "string" ? payload.cwd : process.cwd(),
    };
  } catch {
    return null;
  }
}

function answer(event: HookEvent, replies: readonly HookReply[]): void {
  const joined = (key: keyof HookReply): string => replies.flatMap((reply) => reply[key] || []).join("\n\n");
  if (joined("block")) {
    writeSync(2, `${joined("block")}\n`);
    process.exitCode = EXIT_BLOCK;
    return;
  }
  const additionalContext = joined("context").slice(0, CONTEXT_CHARACTERS);
  const systemMessage = joined("systemMessage");
  if (!additionalContext && !systemMessage) return;
  const output = {
    ...(additionalContext ? { hookSpecificOutput: { hookEventName: event.hook_event_name, additionalContext } } : {}),
    ...(systemMessage ? { systemMessage } : {}),
  };
  writeSync(1, `${JSON.stringify(output)}\n`);
}
