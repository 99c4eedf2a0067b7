import { memoize } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { SITE_LIMITS } from "../../core/limits/site.ts";
import { startProgress } from "../../core/progress.ts";
import { BuildFolder } from "../fetch/folder.ts";
import { tlsRemedy } from "../fetch/tls-faults.ts";
import { isBusy, Web } from "../fetch/web.ts";
import { originOf } from "../url.ts";
import { Frontier } from "./frontier.ts";
import type { Crawl, CrawlOptions, Fetched, SkipReason } from "./types.ts";
import { type Hop, visit } from "./visit.ts";

export interface CrawlPlan {
  /** The first one sets the scope, by where it ends after redirects. */
  urls: readonly string[];
  followsLinks: boolean;
  followsCanonicals?: boolean;
  keepsPassages?: boolean;
  /** Gives the home page, once the origin is known. It is fetched ahead of the other URLs. */
  homeAt?(origin: string): string;
}

/** Whether robots.txt lets us fetch `url`. A file that cannot be read forbids everything, which ends the run. */
export async function robotsAllow(web: Web, url: string): Promise<boolean> {
  const { allows, failure } = await web.obey(originOf(url));
  if (!failure) return allows(url);
  throw new UserError(`could not be read (${failure}), which forbids all crawling`, {
    file: `${originOf(url)}/robots.txt`,
    remedy: tlsRemedy(failure) ?? "Check that the site is up, or pass --ignore-robots if it is yours",
  });
}

class Crawler {
  private readonly transport: Web | BuildFolder;
  private readonly plan: CrawlPlan;
  private readonly options: CrawlOptions;
  private readonly frontier: Frontier;
  private readonly rows = new Map<string, Fetched>();
  /** From each URL that was asked for or passed through, to its row. */
  private readonly ends = new Map<string, Fetched>();
  private readonly skipped = new Map<string, SkipReason>();
  private origin: string | null = null;
  private failuresInARow = 0;

  /** Each URL is requested once, however many redirects lead through it. */
  private readonly visit = memoize(
    (url: string): Promise<Hop> => visit(this.transport, url, !!this.plan.keepsPassages),
  );

  constructor(transport: Web | BuildFolder, plan: CrawlPlan, options: CrawlOptions) {
    this.transport = transport;
    this.plan = plan;
    this.options = options;
    this.frontier = new Frontier(options.maxPages);
  }

  async run(): Promise<Crawl> {
    const first = this.settle(this.plan.urls[0] ?? "");
    if (this.transport instanceof BuildFolder) this.origin = originOf(first);
    const startRow = await this.fetch(first);
    const start = startRow?.url ?? first;
    this.origin ??= originOf(start);
    if (this.plan.homeAt) this.offer(this.plan.homeAt(this.origin), true);
    // A list that gives `http://` for a site on `https://` is still that site's list.
    for (const url of this.plan.urls) this.offer(url, true, originOf(first));
    this.expand(startRow);
    await this.drain();

    const unfetched = this.frontier.remaining().filter((url) => !this.ends.has(url));
    for (const url of unfetched) {
      const reason = this.isHostFailing() ? "host-failing" : "max-pages";
      this.skipped.set(url, (await this.isAllowed(url)) ? reason : "robots");
    }
    return {
      origin: this.origin,
      start,
      rows: [...this.rows.values()],
      skipped: [...this.skipped].map(([url, reason]) => ({ url, reason })),
      truncated: unfetched.some((url) => this.skipped.get(url) !== "robots"),
      find: (url) => this.ends.get(url) ?? this.ends.get(this.settle(url)),
    };
  }

  private settle(url: string): string {
    return this.transport instanceof BuildFolder ? this.transport.settle(url) : url;
  }

  private inScope(url: string): boolean {
    if (this.transport instanceof BuildFolder) return this.transport.holds(url);
    return this.origin === null || originOf(url) === this.origin;
  }

  private async isAllowed(url: string): Promise<boolean> {
    return this.options.ignoreRobots || !(this.transport instanceof Web) || robotsAllow(this.transport, url);
  }

  private isHostFailing(): boolean {
    return this.failuresInARow >= SITE_LIMITS.failuresInARow;
  }

  private offer(written: string, isGiven: boolean, otherOrigin?: string): void {
    if (this.frontier.has(written)) return;
    if (!this.inScope(written) && originOf(written) !== otherOrigin) {
      if (isGiven || originOf(written) === this.origin) this.skipped.set(written, "off-site");
    } else if (written.length > SITE_LIMITS.urlCharacters) this.skipped.set(written, "url-too-long");
    else if (!this.frontier.has(this.settle(written))) this.frontier.add(this.settle(written), isGiven);
  }

  private expand(row: Fetched | null): void {
    if (!row || this.rows.has(row.url)) return;
    this.rows.set(row.url, row);
    if (!row.facts || !this.plan.followsLinks) return;
    for (const { url } of row.facts.links) this.offer(url, false);
    if (this.plan.followsCanonicals) for (const { url } of row.facts.canonicals) if (url) this.offer(url, false);
  }

  /** Results are taken in the order of their requests, so that a crawl does not depend on which reply is quickest. */
  private async drain(): Promise<void> {
    const progress = startProgress("Crawling:");
    const started: { isLate: boolean; row?: Fetched | null }[] = [];
    const running = new Set<Promise<void>>();
    const { concurrency, maxPages } = this.options;
    for (let taken = 0, promptAhead = 0; ; ) {
      for (let job = started[taken]; job?.row !== undefined; job = started[++taken]) {
        this.expand(job.row);
        if (!job.isLate) promptAhead--;
      }
      while (
        running.size < concurrency &&
        this.rows.size + started.length - taken < maxPages &&
        !this.isHostFailing()
      ) {
        const prompt = this.frontier.take("prompt");
        const url = prompt ?? (promptAhead === 0 ? this.frontier.take("late") : undefined);
        if (url === undefined) break;
        if (this.ends.has(url)) continue;
        const job: (typeof started)[number] = { isLate: prompt === undefined };
        if (!job.isLate) promptAhead++;
        started.push(job);
        const work: Promise<void> = this.fetch(url).then((row) => {
          job.row = row;
          running.delete(work);
        });
        running.add(work);
      }
      progress.update(this.rows.size, Math.min(this.frontier.size, maxPages));
      if (running.size === 0) return progress.finish();
      await Promise.race(running);
    }
  }

  /** Follows one URL to its end. Null if robots.txt forbids it. */
  private async fetch(first: string): Promise<Fetched | null> {
    if (!(await this.isAllowed(first))) {
      this.skipped.set(first, "robots");
      return null;
    }
    const opening = await this.visit(first);
    const passed: string[] = [];
    let { row, next } = opening;
    while (next !== null) {
      const target = this.settle(next);
      const isLoop = target === row.url || passed.includes(target);
      if (isLoop || passed.length === SITE_LIMITS.redirects) {
        const error = isLoop ? "redirect loop" : `more than ${SITE_LIMITS.redirects} redirects`;
        return this.record({ ...opening.row, error }, []);
      }
      const refusal = !this.inScope(target) ? "off-site" : (await this.isAllowed(target)) ? null : "robots";
      if (refusal) {
        this.skipped.set(target, refusal);
        row.redirectsTo = target;
        break;
      }
      passed.push(row.url);
      ({ row, next } = await this.visit(target));
    }
    this.failuresInARow =
      row.status === null || isBusy(row.status) || /^timed/.test(row.error ?? "") ? this.failuresInARow + 1 : 0;
    return this.record(row, passed);
  }

  private record(row: Fetched, passed: readonly string[]): Fetched {
    for (const url of [row.url, ...passed]) this.ends.set(url, row);
    row.redirectedFrom.push(...passed.filter((url) => !row.redirectedFrom.includes(url)));
    return row;
  }
}

export function crawl(transport: Web | BuildFolder, plan: CrawlPlan, options: CrawlOptions): Promise<Crawl> {
  return new Crawler(transport, plan, options).run();
}
