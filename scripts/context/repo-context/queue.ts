// Which merged pull requests are still to be read. They merge out of order, so no number can mark how far we got.

import { compareText, unique, uniqueBy } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { parseJson } from "../../core/formats/json.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { schemaFaults } from "../../core/schemas.ts";
import { asList, asRecord, asString, dig } from "../../core/values.ts";

export const STATE_FILE = "agent_artefacts/repo_context/state.json";

const ROUTINE_TITLE =
  /\b(?:bump(?:s|ed)?|update (?:dependency|dependencies|deps)|renovate|dependabot|changelog|scriv)\b/i;
const FEWEST_LINES = 5;

export interface State {
  version: 1;
  acknowledged: number[];
  /** When the newest acknowledged pull request was merged. */
  cursor: string | null;
  /** When the newest issue that was read had last changed. */
  issues_cursor: string | null;
}

export interface PullRequest {
  number: number;
  title: string;
  merged_at: string;
  /** Reviews that say something: an approval with no words is none. */
  review_comments: number;
  lines: number;
  is_bot: boolean;
}

export function parseState(text: string | null): State {
  const empty: State = { version: 1, acknowledged: [], cursor: null, issues_cursor: null };
  const value = text === null ? empty : parseJson(text, STATE_FILE);
  const [fault] = schemaFaults("repo-context-state", value);
  if (fault)
    throw new UserError(fault, { file: STATE_FILE, remedy: "Mend it, or restore it from git; nothing was written" });
  return { ...empty, ...(value as Partial<State>) };
}

export function isBot(author: unknown): boolean {
  const login = asString(dig(author, "login")) ?? asString(author) ?? "";
  return (
    dig(author, "is_bot") === true ||
    dig(author, "type") === "Bot" ||
    /\[bot\]$|^app\/|^(?:dependabot|renovate|github-actions|codecov)$/.test(login)
  );
}

/** From the items of `gh pr list --json`. One that was never merged is left out. */
export function readPullRequests(items: readonly unknown[]): PullRequest[] {
  const merged = items.map(asRecord).filter(({ number, mergedAt }) => Number.isInteger(number) && mergedAt !== null);
  return uniqueBy(merged, ({ number }) => number).map((item) => ({
    number: Number(item.number),
    title: asString(item.title) ?? "",
    merged_at: asString(item.mergedAt) ?? "",
    review_comments: asList(item.reviews).filter((review) => dig(review, "body") || dig(review, "state") !== "APPROVED")
      .length,
    lines: Number(item.additions ?? 0) + Number(item.deletions ?? 0),
    is_bot: isBot(item.author),
  }));
}

function passesTriage({ title, review_comments, lines, is_bot }: PullRequest): boolean {
  return !ROUTINE_TITLE.test(title) && (review_comments > 0 || (!is_bot && lines >= FEWEST_LINES));
}

/** Oldest first. A first run takes the newest, since the distant past matters least. */
export function queueOf(merged: readonly PullRequest[], state: State): { queue: PullRequest[]; waiting: number } {
  const read = new Set(state.acknowledged);
  const unread = merged
    .filter((item) => passesTriage(item) && !read.has(item.number))
    .sort((a, b) => compareText(a.merged_at, b.merged_at) || a.number - b.number);
  const most = CONTEXT_LIMITS.pullRequests;
  const queue = state.acknowledged.length === 0 ? unread.slice(-most) : unread.slice(0, most);
  return { queue, waiting: state.acknowledged.length === 0 ? 0 : unread.length - queue.length };
}

const latest = (dates: readonly (string | null)[]): string | null => dates.filter(Boolean).sort().at(-1) ?? null;

/** `read` is the queue, or its start: so the cursor never passes one that is unread. */
export function acknowledge(
  state: State,
  read: readonly PullRequest[],
  issuesUpdatedAt: readonly string[] = [],
): State {
  return {
    ...state,
    acknowledged: unique([...state.acknowledged, ...read.map(({ number }) => number)]).sort((a, b) => a - b),
    cursor: latest([state.cursor, ...read.map(({ merged_at }) => merged_at)]),
    issues_cursor: latest([state.issues_cursor, ...issuesUpdatedAt]),
  };
}
