import { existsSync } from "node:fs";
import { UserError } from "../../core/errors.ts";
import { isInside, relativePath } from "../../core/paths.ts";
import { loadWiki, type Wiki } from "../wiki.ts";
import { openSession, type Session } from "./session.ts";
import { type HookInput, targetOf } from "./target.ts";

export interface WikiEvent {
  wiki: Wiki;
  session: Session;
  input: HookInput;
  /** The file of a Write or Edit, before links are resolved. */
  file: { absolute: string; inProject: string | null } | null;
}

export interface Reply {
  context?: string;
  systemMessage?: string;
  block?: string;
}

/** Opens the event's wiki and lets `respond` answer. A broken config is named to the user, and blocks nothing. */
export async function answerEvent(
  input: HookInput,
  respond: (event: WikiEvent) => Promise<Reply> | Reply,
): Promise<Reply> {
  const target = targetOf(input);
  if (!target) return {};
  const { place, file: absolute } = target;
  let wiki: Wiki;
  try {
    wiki = loadWiki(place);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { systemMessage: `The wiki's hooks are off until its config is mended: ${error.message}` };
  }
  // Guards hold for the wiki's first file too; the other events have nothing to read yet.
  if (input.hook_event_name !== "PreToolUse" && !existsSync(wiki.root)) return {};
  const inProject = absolute && isInside(place.project, absolute) ? relativePath(place.project, absolute) : null;
  const file = absolute ? { absolute, inProject } : null;
  return respond({ wiki, session: openSession(wiki, input.session_id), input, file });
}
