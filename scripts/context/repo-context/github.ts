// GitHub through `gh`: one call at a time, read-only, and patient with rate limits for a minute at most.

import { type GhFailure, runGh } from "../../core/gh.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { type RunProgram, runProgram } from "../../core/process.ts";
import { asList, asRecord, dig } from "../../core/values.ts";

const LIST_FIELDS = "number,title,author,mergedAt,additions,deletions,reviews";
/** A listing this long may have been cut off. */
const WINDOW = 200;
const PAGE = 100;
const MOST_PAGES = 10;
const DAY_MS = 86_400_000;

export interface GithubEffects {
  run?: RunProgram;
  sleep?: (ms: number) => Promise<void>;
}

/** Ends the fetching. What was fetched until then stands. */
export class Stopped extends Error {
  readonly failure: GhFailure;

  constructor(failure: GhFailure) {
    super(failure.message);
    this.failure = failure;
  }
}

const stamp = (ms: number): string => new Date(ms).toISOString().replace(/\.\d+Z$/, "Z");

export class Github {
  private readonly repository: string;
  private readonly effects: Required<GithubEffects>;
  private waitedMs = 0;

  constructor(
    repository: string,
    { run = runProgram, sleep = (ms) => new Promise((wake) => setTimeout(wake, ms)) }: GithubEffects = {},
  ) {
    this.repository = repository;
    this.effects = { run, sleep };
  }

  /** The JSON that a command prints, after any headers. Null for something that is not there. */
  private async call(args: string[]): Promise<unknown> {
    let printed = "";
    const run: RunProgram = (...given) => {
      const result = this.effects.run(...given);
      printed = result.stdout;
      return result;
    };
    const reply = runGh(args, { run, timeoutMs: 120_000 });
    if (reply.ok) {
      try {
        return JSON.parse(printed.startsWith("HTTP/") ? printed.slice(printed.search(/\r?\n\r?\n/)) : printed);
      } catch {
        throw new Stopped({ ok: false, cause: "failed", status: null, message: "gh did not answer with JSON" });
      }
    }
    if (reply.status === 404 || reply.status === 410) return null;
    const isLimited =
      reply.status === 429 ||
      /rate limit/i.test(reply.message) ||
      (reply.status === 403 && /^(?:retry-after:|x-ratelimit-remaining: 0)/im.test(printed));
    const wait = isLimited ? this.waitFor(printed) : Number.POSITIVE_INFINITY;
    if (this.waitedMs + wait > CONTEXT_LIMITS.rateLimitWaitMs) throw new Stopped(reply);
    this.waitedMs += wait;
    await this.effects.sleep(wait);
    return this.call(args);
  }

  /** `gh pr` prints no headers. Asking for the limits costs nothing against them. */
  private waitFor(headers: string): number {
    const header = (name: string): number => Number(new RegExp(`^${name}: *(\\d+)`, "im").exec(headers)?.[1]);
    if (header("retry-after") >= 0) return Math.max(header("retry-after") * 1000, 1000);
    let reset = header("x-ratelimit-reset");
    if (!reset) {
      const limits = runGh(["api", "--method", "GET", "rate_limit"], { run: this.effects.run });
      const resources =
        limits.ok && limits.value.startsWith("{")
          ? Object.values(asRecord(dig(JSON.parse(limits.value), "resources")))
          : [];
      reset = Math.max(
        0,
        ...resources.filter((item) => dig(item, "remaining") === 0).map((item) => Number(dig(item, "reset"))),
      );
    }
    return reset ? Math.max(reset * 1000 - Date.now(), 1000) : CONTEXT_LIMITS.rateLimitWaitMs;
  }

  /** Without `--method GET`, a field would turn the request into a POST. */
  api(path: string): Promise<unknown> {
    return this.call(["api", "--include", "--method", "GET", `repos/${this.repository}/${path}`]);
  }

  /** Page by page: `--paginate` prints one array for each, and older versions cannot join them. */
  async apiList(path: string): Promise<unknown[]> {
    const items: unknown[] = [];
    for (let page = 1; page <= MOST_PAGES && items.length === (page - 1) * PAGE; page++) {
      items.push(...asList(await this.api(`${path}?per_page=${PAGE}&page=${page}`)));
    }
    return items;
  }

  private async search(query: string): Promise<unknown[]> {
    return asList(
      await this.call([
        "pr",
        "list",
        "--repo",
        this.repository,
        "--state",
        "merged",
        "--search",
        query,
        "--limit",
        String(WINDOW),
        "--json",
        LIST_FIELDS,
      ]),
    );
  }

  /** All merged since a day before the cursor. A listing is in no useful order, so a full one is halved until none is. */
  async mergedSince(cursor: string | null): Promise<unknown[]> {
    if (cursor === null) return this.search("sort:updated-desc");
    const between = async (from: number, to: number): Promise<unknown[]> => {
      const items = await this.search(`merged:${stamp(from)}..${stamp(to)}`);
      return items.length < WINDOW || to - from < 2000 ? items : halves(from, to);
    };
    const halves = async (from: number, to: number): Promise<unknown[]> => {
      const middle = from + Math.floor((to - from) / 2);
      return [...(await between(from, middle)), ...(await between(middle, to))];
    };
    const day = stamp(Date.parse(cursor) - DAY_MS).slice(0, 10);
    const items = await this.search(`merged:>=${day}`);
    return items.length < WINDOW ? items : halves(Date.parse(day), Date.now() + DAY_MS);
  }

  pullRequest(number: number): Promise<unknown> {
    return this.call([
      "pr",
      "view",
      String(number),
      "--repo",
      this.repository,
      "--json",
      "body,author,files,comments,reviews",
    ]);
  }

  async openIssues(): Promise<unknown[]> {
    const fields = "number,title,body,author,updatedAt,comments";
    try {
      return asList(
        await this.call([
          "issue",
          "list",
          "--repo",
          this.repository,
          "--state",
          "open",
          "--limit",
          String(CONTEXT_LIMITS.openIssues),
          "--json",
          fields,
        ]),
      );
    } catch (error) {
      if (error instanceof Stopped && error.message.includes("disabled issues")) return [];
      throw error;
    }
  }
}
