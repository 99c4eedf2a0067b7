/** What Claude Code sends on stdin. Each event adds fields of its own. */
export interface HookEvent extends Record<string, unknown> {
  hook_event_name: string;
  cwd: string;
}

export interface HookReply {
  /** Text for the model. */
  context?: string;
  /** Text for the user. */
  systemMessage?: string;
  /** Why the tool call must not happen. */
  block?: string;
}

/** What each file in `handlers/` exports. Each is a bundle of its own, loaded only when its route applies. */
export interface HookHandler {
  handle(event: HookEvent): Promise<HookReply> | HookReply;
}

export interface HookRoute {
  handler: string;
  /** Runs on every event in every project, so it must be cheap and load nothing. */
  applies(event: HookEvent): boolean;
}
