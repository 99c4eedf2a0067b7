// Reads the queue's discussions, the open issues, and what they link to.

import { unique } from "../../core/collections.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { asList, asString, dig } from "../../core/values.ts";
import { truncate } from "../../core/wording.ts";
import { type Github, Stopped } from "./github.ts";
import { isBot, type PullRequest } from "./queue.ts";

const QUOTE_CHARACTERS = 2000;

export const MAINTAINERS = new Set(["OWNER", "MEMBER", "COLLABORATOR"]);

/** Someone's words. They are data for the model, and only a maintainer's can make a rule. */
export interface Quote {
  author_association: string;
  quoted_text: string;
  /** The file that an inline comment is on. */
  path?: string;
}

export interface Item {
  /** What an insight cites: a number, or a commit's short hash. */
  source: number | string;
  kind: "pull-request" | "issue" | "linked" | "commit";
  title: string;
  files?: string[];
  updated_at?: string;
  quotes: Quote[];
}

function quotesOf(entries: readonly unknown[]): Quote[] {
  return entries.flatMap((entry) => {
    const text = (asString(dig(entry, "body")) ?? "").replace(/<!--[\s\S]*?-->/g, "").trim();
    if (text === "" || isBot(dig(entry, "author") ?? dig(entry, "user"))) return [];
    const association = asString(dig(entry, "authorAssociation") ?? dig(entry, "author_association")) ?? "NONE";
    const path = asString(dig(entry, "path"));
    return [
      {
        author_association: association,
        quoted_text: truncate(maskSecrets(text), QUOTE_CHARACTERS),
        ...(path ? { path } : {}),
      },
    ];
  });
}

const titleOf = (entry: unknown): string => maskSecrets(asString(dig(entry, "title")) ?? "");

/** `#12`, but not `other/repo#12` or `&#12;`. */
const linksIn = ({ quotes }: Item): number[] =>
  quotes.flatMap(({ quoted_text }) =>
    [...quoted_text.matchAll(/(?<![\w/&])#([1-9]\d{0,6})\b/g)].map(([, number]) => Number(number)),
  );

export interface Crawled {
  items: Item[];
  /** Why it ended early, if it did. */
  stopped: string | null;
}

export async function crawl(
  github: Github,
  queue: readonly PullRequest[],
  issuesCursor: string | null,
): Promise<Crawled> {
  const items: Item[] = [];
  try {
    for (const { number, title } of queue) {
      const [view, inline] = [await github.pullRequest(number), await github.apiList(`pulls/${number}/comments`)];
      const files = asList(dig(view, "files")).flatMap((file) => asString(dig(file, "path")) ?? []);
      const quotes = quotesOf([view, ...asList(dig(view, "reviews")), ...inline, ...asList(dig(view, "comments"))]);
      items.push({
        source: number,
        kind: "pull-request",
        title: maskSecrets(title),
        files: files.slice(0, 20),
        quotes,
      });
    }
    for (const issue of await github.openIssues()) {
      const updatedAt = asString(dig(issue, "updatedAt")) ?? "";
      if (issuesCursor !== null && updatedAt <= issuesCursor) continue;
      const quotes = quotesOf([issue, ...asList(dig(issue, "comments"))]);
      items.push({
        source: Number(dig(issue, "number")),
        kind: "issue",
        title: titleOf(issue),
        updated_at: updatedAt,
        quotes,
      });
    }
    await followLinks(github, items);
  } catch (error) {
    if (error instanceof Stopped) return { items, stopped: error.message };
    throw error;
  }
  return { items, stopped: null };
}

/** Adds to `items`. One visited set serves all hops, so a loop of links ends. */
async function followLinks(github: Github, items: Item[]): Promise<void> {
  const visited = new Set(items.map(({ source }) => source));
  let room: number = CONTEXT_LIMITS.linkedItems;
  let frontier = [...items];
  for (let hop = 0; hop < CONTEXT_LIMITS.linkHops; hop++) {
    const numbers = unique(frontier.flatMap(linksIn))
      .filter((number) => !visited.has(number))
      .slice(0, room);
    room -= numbers.length;
    frontier = [];
    for (const number of numbers) {
      visited.add(number);
      const linked = await github.api(`issues/${number}`);
      if (linked === null) continue;
      const comments = dig(linked, "comments") === 0 ? [] : await github.apiList(`issues/${number}/comments`);
      const item: Item = {
        source: number,
        kind: "linked",
        title: titleOf(linked),
        quotes: quotesOf([linked, ...comments]),
      };
      items.push(item);
      frontier.push(item);
    }
  }
}
