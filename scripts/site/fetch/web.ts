import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { memoize } from "../../core/collections.ts";
import { errorMessage } from "../../core/errors.ts";
import { SITE_LIMITS } from "../../core/limits/site.ts";
import { pluginVersion } from "../../core/plugin.ts";
import { normaliseUrl, originOf } from "../url.ts";
import { type BodyWanted, describeFailure, emptyReply, type Reply, redirectLocation, type Transport } from "./reply.ts";
import { CONNECTION_RESET, requestOnce } from "./request.ts";
import { parseRobots, ROBOTS_TOKEN, type Robots } from "./robots.ts";

interface Pace {
  /** No request starts before this time. */
  notBefore: number;
  delayMs: number;
}

export function isBusy(status: number | null): boolean {
  return status === 429 || status === 503;
}

/** Seconds to wait after a 429 or 503: what `Retry-After` says, else 1, 2, 4. */
export function pauseSeconds(retryAfter: string | undefined, retries: number, now = Date.now()): number {
  const text = retryAfter?.trim() ?? "";
  const untilDate = /[a-z]{3}/i.test(text) ? (Date.parse(text) - now) / 1000 : Number.NaN;
  const asked = /^\d+(?:\.\d+)?$/.test(text) ? Number(text) : untilDate;
  return Number.isNaN(asked) ? 2 ** retries : Math.min(Math.max(asked, 0), SITE_LIMITS.pauseSeconds);
}

/** The network, used politely: a host's pauses and delays hold for every request to it. */
export class Web implements Transport {
  private readonly agents = { http: new HttpAgent({ keepAlive: true }), https: new HttpsAgent({ keepAlive: true }) };
  private readonly paceOf = memoize((_origin: string): Pace => ({ notBefore: 0, delayMs: 0 }));
  private readonly userAgent = `${ROBOTS_TOKEN}/${pluginVersion()}`;
  private readonly timeoutSeconds: number;
  private readonly kept = new Map<string, Reply>();

  constructor(timeoutSeconds: number) {
    this.timeoutSeconds = timeoutSeconds;
  }

  /** Answers the next request for `url` with a reply that is already here. */
  keep(url: string, reply: Reply): void {
    this.kept.set(url, reply);
  }

  async get(url: string, wanted: BodyWanted): Promise<Reply> {
    const kept = this.kept.get(url);
    if (kept && this.kept.delete(url)) return kept;
    const pace = this.paceOf(originOf(url));
    const agent = url.startsWith("https:") ? this.agents.https : this.agents.http;
    const settings = { agent, userAgent: this.userAgent, timeoutSeconds: this.timeoutSeconds };
    for (let retries = 0, wasReset = false; ; ) {
      while (Date.now() < pace.notBefore) await sleep(pace.notBefore - Date.now());
      pace.notBefore = Date.now() + pace.delayMs;
      const reply = await requestOnce(url, wanted, settings).catch((error) => emptyReply(null, errorMessage(error)));
      if (isBusy(reply.status) && retries < SITE_LIMITS.busyRetries) {
        const pause = pauseSeconds(reply.headers["retry-after"]?.[0], retries++);
        pace.notBefore = Math.max(pace.notBefore, Date.now() + pause * 1000);
      } else if (reply.error === CONNECTION_RESET && !wasReset) wasReset = true;
      else return reply;
    }
  }

  /** Follows redirects to any host, as robots.txt files and sitemaps need. */
  async follow(start: string, wanted: BodyWanted): Promise<{ url: string; reply: Reply }> {
    let url = start;
    for (let hops = 0; ; hops++) {
      const reply = await this.get(url, wanted);
      const location = redirectLocation(reply);
      const next = location === undefined ? null : normaliseUrl(location, url);
      if (!next) return { url, reply };
      if (hops === SITE_LIMITS.redirects) return { url, reply: { ...reply, error: "too many redirects" } };
      url = next;
    }
  }

  /** An origin's rules, read once. */
  readonly robots = memoize(async (origin: string): Promise<Robots> => {
    const { url, reply } = await this.follow(`${origin}/robots.txt`, { maxBytes: SITE_LIMITS.robotsBytes });
    const { status, error, body, isCut } = reply;
    if (status === null || status >= 500 || (status === 200 && error)) {
      return { ...parseRobots("", url), allows: () => false, failure: describeFailure(reply) };
    }
    const text = body?.toString("utf8") ?? "";
    // Half a rule would forbid more than the whole one does.
    return parseRobots(isCut ? text.slice(0, text.lastIndexOf("\n") + 1) : text, url);
  });

  /** The origin's rules, with its `Crawl-delay` in force from now on. */
  readonly obey = memoize(async (origin: string): Promise<Robots> => {
    const robots = await this.robots(origin);
    const pace = this.paceOf(origin);
    pace.delayMs = Math.min(robots.crawlDelay, SITE_LIMITS.pauseSeconds) * 1000;
    pace.notBefore = Math.max(pace.notBefore, Date.now() + pace.delayMs);
    return robots;
  });

  close(): void {
    for (const agent of Object.values(this.agents)) agent.destroy();
  }
}

export async function withWeb<Result>(timeoutSeconds: number, work: (web: Web) => Promise<Result>): Promise<Result> {
  const web = new Web(timeoutSeconds);
  try {
    return await work(web);
  } finally {
    web.close();
  }
}
