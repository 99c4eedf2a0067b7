import { bullets, code, fence, paragraphs } from "../../core/reporters/markdown.ts";
import { listed } from "../../core/wording.ts";
import { type Store, workerFolder } from "./store.ts";
import { sharedWorkspaces, type Task, workerMark } from "./task.ts";

/** All that a worker is told. */
export function workerPrompt(store: Store, task: Task): string {
  const { prompt_for_specialist, kind, target, runid, worker_id, specialist, constraints } = task;
  const places = [store.shown(workerFolder(runid, worker_id)), ...sharedWorkspaces(store.wiki)].map((path) =>
    code(`${path}/`),
  );
  return paragraphs(
    workerMark(task),
    "You are a worker of the wiki's autopilot, and draft an answer that a person will review. No one can answer questions while you work.",
    fence(JSON.stringify({ kind, target, runid, worker_id, specialist, constraints }), "json"),
    prompt_for_specialist,
    "How to work:",
    bullets([
      "Your last message is the draft, so put all of it there: the answer first, then the evidence, then the next step. Say what you could not find out.",
      "Cite files by their path from the project's root, in backticks. Every path and name that you cite is checked against the project.",
      `You need write no file. If you do, it must be under ${listed(places)} in your working folder.`,
      `A worktree lacks files that are not committed. If a page is missing from yours, read it in ${code(store.wiki.project)}.`,
      "Use the shell only to read. Make no commit, and start no subagent.",
      "Keep within the constraints above: a draft that comes after the deadline counts as failed.",
      "End with one line: `STATUS: ok`, `STATUS: needs-input` if only a person can supply what is missing, or `STATUS: failed`. Before it you may put `Specialist output path:`, `Tokens used:` and `Tool calls made:`, each on its own line.",
    ]),
  );
}
