import { statSync } from "node:fs";
import { splitLines } from "../../core/lines.ts";
import { maskTokens } from "../../core/secrets.ts";
import { asRecord, asString, asStrings } from "../../core/values.ts";
import { timestampOf } from "../dates.ts";
import { copyBack } from "./copy-back.ts";
import { type Store, workerFolder } from "./store.ts";
import type { Task } from "./task.ts";

export type WorkerStatus = "ok" | "needs-input" | "failed";

export interface Gathered {
  status: WorkerStatus;
  /** Why it failed. */
  reason: string | null;
  /** Without its closing lines. */
  report: string;
  tokens: number | null;
  outputs: string[];
  left: string[];
  worktree: string | null;
}

const STATUS_LINE = /^[\s>*_`]*STATUS[*_`]*:[\s*_`]*(ok|failed|needs-input)[\s*_`.]*$/i;
const TOKENS_LINE = /^[\s*_-]*Tokens used[*_]*:[\s*_~]*(\d[\d,]*)(k?)/im;
const CLOSING_LINE = /^[\s*_-]*(?:Tokens used|Tool calls made)[*_]*:|^\s*$/i;

const fileOf = (task: Task, name: string): string => `${workerFolder(task.runid, task.worker_id)}/${name}`;

export const isDone = (store: Store, task: Task): boolean => store.has(fileOf(task, ".done"));

/** Keeps a worker's last message and its files. `.done` comes last, so that it vouches for the rest. */
export function recordReport(store: Store, task: Task, message: string | null, worktree: string | null): void {
  if (message?.trim()) store.write(fileOf(task, "REPORT.md"), `${maskTokens(message).trim()}\n`);
  const files = worktree ? copyBack(store, task, worktree) : {};
  store.writeJson(fileOf(task, ".done"), {
    at: timestampOf(),
    worktree: worktree === store.wiki.project ? null : worktree,
    ...files,
  });
}

/** A status counts only among the closing lines, so that one quoted from elsewhere decides nothing. */
function splitStatus(text: string): { stated: WorkerStatus | null; report: string } {
  const lines = splitLines(text);
  let stated: WorkerStatus | null = null;
  for (
    let last = lines.at(-1);
    last !== undefined && (STATUS_LINE.test(last) || CLOSING_LINE.test(last));
    last = lines.at(-1)
  ) {
    stated ??= (STATUS_LINE.exec(last)?.[1]?.toLowerCase() as WorkerStatus | undefined) ?? null;
    lines.pop();
  }
  return { stated, report: lines.join("\n") };
}

export function gather(store: Store, task: Task): Gathered {
  const text = store.read(fileOf(task, "REPORT.md")) ?? "";
  const done = asRecord(store.readJson(fileOf(task, ".done")));
  const { stated, report } = splitStatus(text);
  const endedAt = text && (asString(done.at) ?? timestampOf(statSync(store.path(fileOf(task, "REPORT.md"))).mtime));
  const faults: [boolean, string][] = [
    [!text.trim(), "The worker left no report."],
    [Date.parse(endedAt) > Date.parse(task.constraints.deadline_at), "The report came after the deadline."],
    [stated === "failed", "The worker says that it failed."],
    [!report.trim(), "The report holds nothing but its status."],
  ];
  const reason = faults.find(([applies]) => applies)?.[1] ?? null;
  const [, tokens, thousands] = TOKENS_LINE.exec(text) ?? [];
  return {
    status: reason ? "failed" : (stated ?? "needs-input"),
    reason,
    report,
    tokens: tokens ? Number(tokens.replaceAll(",", "")) * (thousands ? 1000 : 1) : null,
    outputs: asStrings(done.copied),
    left: asStrings(done.left),
    worktree: asString(done.worktree),
  };
}
