import { join, resolve } from "node:path";
import { UserError } from "../../core/errors.ts";
import { AUTOPILOT_LIMITS } from "../../core/limits/wiki-autopilot.ts";
import { isInside, realLocation, relativePath } from "../../core/paths.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { asString, dig } from "../../core/values.ts";
import { listed, oneLine, truncate } from "../../core/wording.ts";
import type { Reply } from "../events/event.ts";
import type { HookInput } from "../events/target.ts";
import { lockOn } from "../guards/protection.ts";
import { loadWiki } from "../wiki.ts";
import { OWN_FILES } from "./copy-back.ts";
import { recordReport } from "./gather.ts";
import { autopilotPlace, copyOfProject } from "./place.ts";
import { firstWriter } from "./read-only-shell.ts";
import { Store, workerFolder } from "./store.ts";
import { plannedTasks, sharedWorkspaces } from "./task.ts";
import { claim, type Worker, workerOf } from "./worker.ts";

interface WorkerEvent {
  store: Store;
  worker: Worker;
  event: HookInput;
  /** The worker's copy of the project: its worktree, else the project itself. */
  copy: string;
}

const refuse = (message: string): Reply => ({ block: `[wiki:worker-scope] ${message}` });

function confineWrite({ store, worker, event, copy }: WorkerEvent, typed: string): Reply {
  const file = realLocation(resolve(event.cwd, typed.replaceAll("\\", "/")));
  // A worker in a worktree may find its folder in either copy, and shared ones only in its own.
  const folderOf = (task: Worker["candidates"][number]): string =>
    store.shown(workerFolder(task.runid, task.worker_id));
  const isAllowed = worker.candidates.some((task) =>
    [copy, store.wiki.project].some((top) => {
      const folder = resolve(top, folderOf(task));
      const name = relativePath(folder, file);
      return (
        isInside(folder, file) && (name === "REPORT.md" || !OWN_FILES.includes(name)) && claim(store, task, event, copy)
      );
    }),
  );
  const shared = sharedWorkspaces(store.wiki);
  const isShared =
    shared.some((folder) => isInside(join(copy, folder), file)) && !lockOn(store.wiki, [relativePath(copy, file)]);
  if (isAllowed || isShared) return {};
  const places = [...worker.candidates.map(folderOf), ...shared].map((folder) => `${folder}/`);
  const allowed = places.length > 0 ? `new files under ${listed(places)}` : "nothing";
  return refuse(
    `An autopilot worker may write ${allowed}, and not ${typed}. Put what you would change in your last message.`,
  );
}

function beforeTool(context: WorkerEvent): Reply {
  const { tool_name: tool, tool_input: input } = context.event;
  if (tool === "Agent" || tool === "Task")
    return refuse("An autopilot worker starts no subagents. Do the work yourself.");
  if (tool === "Bash") {
    const writer = firstWriter(asString(dig(input, "command")) ?? "");
    if (writer === null) return {};
    const readers = "cat, grep, find, ls, git log, git show or bearings wiki query";
    return refuse(
      `An autopilot worker's shell only reads, and "${truncate(oneLine(writer), 80)}" might write. Use plain commands such as ${readers}.`,
    );
  }
  const typed = asString(dig(input, "file_path") ?? dig(input, "notebook_path"));
  if (!typed || !["Write", "Edit", "NotebookEdit"].includes(String(tool))) return {};
  try {
    return confineWrite(context, typed);
  } catch {
    return refuse(`Where ${typed} leads could not be found out.`);
  }
}

function onWorkerStop({ store, worker, event, copy }: WorkerEvent): void {
  const [only, rival] = worker.candidates;
  if (!only || rival) return;
  const task = plannedTasks(store, only.runid).find(({ worker_id }) => worker_id === only.worker_id);
  const message = asString(event.last_assistant_message);
  if (task) recordReport(store, task, message, copy);
  else if (store.has(workerFolder(only.runid, only.worker_id)))
    store.write(`${workerFolder(only.runid, only.worker_id)}/.done`, "");
  else return;
  store.record("subagent_stop", only.runid, { worker_id: only.worker_id });
}

/** PreToolUse confines a worker, SubagentStop takes its report, and Notification keeps an alert. */
export function answerAutopilotEvent(event: HookInput): Reply {
  const place = autopilotPlace(event);
  let store: Store;
  try {
    if (!place) return {};
    store = new Store(loadWiki(place));
  } catch (error) {
    // The wiki's own hooks name a broken config.
    if (error instanceof UserError) return {};
    throw error;
  }
  if (event.hook_event_name === "Notification") {
    const message = truncate(maskSecrets(asString(event.message) ?? ""), AUTOPILOT_LIMITS.alertCharacters);
    if (store.isInstalled)
      store.append("alerts.jsonl", { kind: "claude-notification", session_id: asString(event.session_id), message });
    return {};
  }
  const worker = workerOf(store, event);
  if (!worker) return {};
  const context = { store, worker, event, copy: copyOfProject(store.wiki.project, realLocation(event.cwd)) };
  const [only, rival] = worker.candidates;
  if (only && !rival) claim(store, only, event, context.copy);
  if (event.hook_event_name === "PreToolUse") return beforeTool(context);
  onWorkerStop(context);
  return {};
}
