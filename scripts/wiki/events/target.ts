import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { locateWiki, type WikiPlace } from "../locate.ts";

export interface HookInput extends Record<string, unknown> {
  hook_event_name: string;
  cwd: string;
}

export interface Target {
  place: WikiPlace;
  /** The absolute path that a tool event writes. */
  file: string | null;
}

/** The real path of the file, or of its nearest folder that exists. */
function nearestReal(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : nearestReal(dirname(path));
  }
}

/** The wiki that an event concerns: that of the written file, else that of the working folder. */
export function targetOf(input: HookInput): Target | null {
  if (!input.hook_event_name.endsWith("ToolUse")) {
    const place = locateWiki(input.cwd);
    return place && { place, file: null };
  }
  const typed = (input.tool_input as { file_path?: unknown } | null | undefined)?.file_path;
  if (typeof typed !== "string" || !typed || (input.tool_name !== "Write" && input.tool_name !== "Edit")) return null;
  const file = resolve(input.cwd, typed.replaceAll("\\", "/"));
  const place = locateWiki(dirname(file));
  if (place) return { place, file };
  // A link may lead into a wiki from outside its project.
  const real = nearestReal(file);
  const linked = file.startsWith(real) ? null : locateWiki(real);
  return linked && { place: linked, file };
}
