// Scores each Markdown document for how far an agent should trust it. Each signal is the share of its tests that pass.

import { compareText } from "../../core/collections.ts";
import { dayOf, daysBetween } from "../../core/days.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { nameOf } from "../../core/paths.ts";
import { isExample } from "../../scan/file-kinds.ts";
import { languageById } from "../../scan/languages/catalog.ts";
import { checkDocument } from "../../verify/check.ts";
import { readDocument } from "../../verify/document/read.ts";
import { RULES } from "../../verify/rules/index.ts";
import { commitsOf } from "../facts/history.ts";
import type { Project } from "../project.ts";

const READ_CHARACTERS = 3000;
const FRESH_DAYS = 30;
const EXPIRED_DAYS = 60;
const STUB_BYTES = 500;
export const SCORE = { counted: 0.35, pending: 0.5, recommended: 0.85 };

export const ARCHIVE_FOLDER = /^(?:.*\/)?_?(?:archived?|old|deprecated)\//i;
const SCRATCH_NAME = /-(?:debug|test)-|^debugging-/i;
const SCRATCH_TITLE = /\b(?:DRAFT|WIP|TODO|SCRATCH|NOTES)\b|^(?:Notes|Scratch)\b/;
const ONE_TASK = /\b(?:plan|fix|bug|issue|task|migration|proposal|changelog|changes|release notes|summary|report)\b/i;
/** Every repository has these, and none of them explains the system. */
const BOILERPLATE =
  /^(?:licen[cs]e|code[-_]of[-_]conduct|changelog|history|authors|notice|third[-_]party)|^\.changeset\/|_TEMPLATE/i;
const REFERENCE_RULES = RULES.filter(({ id }) => id === "path" || id === "link" || id === "symbol");

export interface ScoredDocument {
  path: string;
  title: string;
  score: number;
  /** A skip pattern beats the score. */
  isSkipped: boolean;
  category: string;
}

interface Setting {
  /** Ages count to the newest commit's date, since a clone resets file times. */
  now: string;
  /** Null without history. */
  recentlyChanged: Set<string> | null;
  stack: string[];
  tone: Record<string, unknown>;
}

type References = { ok: number; stale: number };

const share = (tests: readonly unknown[]): number => tests.filter(Boolean).length / tests.length;

function score(path: string, text: string, bytes: number, references: References, setting: Setting): ScoredDocument {
  const title = /^# +(.+)|^title: *["']?([^"'\r\n]+)/m.exec(text)?.slice(1).find(Boolean)?.trim() ?? "";
  const name = `${nameOf(path).replace(/[-_.]/g, " ")} ${title}`;
  const written = /(20\d\d)-?([01]\d)-?([0-3]\d)/.exec(nameOf(path));
  const age = written ? daysBetween(written.slice(1).join("-"), setting.now) : 0;
  const tone = setting.tone[path];

  const quality = share([
    title && /^## /m.test(text),
    /^(?:```|~~~|\|.*\|\s*$)/m.test(text),
    references.ok > 0,
    ...(tone === undefined ? [] : [tone]),
  ]);
  const freshness = share([
    ...(setting.recentlyChanged ? [setting.recentlyChanged.has(path)] : []),
    references.ok > 0 && references.stale === 0,
    !/\b(?:TODO|DRAFT|WIP)\b/i.test(title),
    setting.stack.some((word) => new RegExp(`(?<!\\w)${word.replace(/\W/g, "\\$&")}(?!\\w)`).test(text)),
  ]);
  const scope = share([
    !ONE_TASK.test(name) && bytes > 1500,
    /(?:^|\/)(?:docs?|documentation)\//i.test(path),
    /architecture|guide|reference/i.test(name),
  ]);
  const deprecation = share([
    ARCHIVE_FOLDER.test(path),
    /\b(?:deprecated|outdated|obsolete|old)\b/i.test(text),
    references.stale > 0,
    age > FRESH_DAYS,
  ]);
  const total = Math.round((quality * 0.3 + freshness * 0.25 + scope * 0.25 + (1 - deprecation) * 0.2) * 100) / 100;

  const isScratch =
    SCRATCH_NAME.test(nameOf(path)) ||
    SCRATCH_TITLE.test(title) ||
    BOILERPLATE.test(path) ||
    BOILERPLATE.test(nameOf(path));
  const isSkipped =
    ARCHIVE_FOLDER.test(path) || age > EXPIRED_DAYS || bytes < STUB_BYTES || isScratch || total < SCORE.counted;
  return { path, title, score: total, isSkipped, category: categoryOf(name) };
}

/** One of the lists under `authoritative`, by what the name and title say that it is about. */
function categoryOf(name: string): string {
  if (/\b(?:architecture|design|internals|overview|adrs?)\b/i.test(name)) return "system_architecture";
  if (/\b(?:test(?:s|ing)?|e2e)\b/i.test(name)) return "testing";
  return /\b(?:api|reference|endpoints?)\b/i.test(name) ? "api_reference" : "component_guides";
}

/** Best first. `newest` is the date of the newest commit, if there is one. */
export async function scoreDocuments(
  project: Project,
  newest: string | undefined,
  tone: Record<string, unknown>,
): Promise<ScoredDocument[]> {
  const { scan, repository } = project;
  const since = newest && new Date(Date.parse(newest) - FRESH_DAYS * 86_400_000).toISOString();
  const { languages, frameworks } = scan.project();
  const setting: Setting = {
    now: newest ?? dayOf(),
    recentlyChanged: since ? new Set(commitsOf(project, `--since=${since}`).flatMap(({ files }) => files)) : null,
    stack: [...languages.slice(0, 3).flatMap(({ language }) => languageById(language)?.title ?? []), ...frameworks],
    tone,
  };
  const byScore = (a: ScoredDocument, b: ScoredDocument): number =>
    Number(a.isSkipped) - Number(b.isSkipped) || b.score - a.score || compareText(a.path, b.path);
  const candidates = scan.files
    .filter(
      ({ path, role }) =>
        /\.mdx?$/i.test(path) &&
        role !== "fixture" &&
        !isExample(path) &&
        !/(?:^|\/)\.(?:claude|agents)\/(?:skills|commands|agents)\/|(?:^|\/)SKILL\.md$/.test(path),
    )
    .map(({ path, size_bytes }) => {
      const text = scan.context.tree.text(path).slice(0, READ_CHARACTERS);
      const rate = (references: References): ScoredDocument => score(path, text, size_bytes, references, setting);
      return { text, rate, rough: rate({ ok: 0, stale: 0 }) };
    })
    .sort((a, b) => byScore(a.rough, b.rough));

  const scored: ScoredDocument[] = [];
  for (const [rank, { text, rate, rough }] of candidates.entries()) {
    // The last line may be cut in the middle of a path.
    const whole = text.length < READ_CHARACTERS ? text : text.replace(/.*$/, "");
    const isChecked = rank < CONTEXT_LIMITS.genomeDocumentsChecked;
    scored.push(
      isChecked
        ? rate((await checkDocument(readDocument(rough.path, whole), repository, REFERENCE_RULES)).counts)
        : rough,
    );
  }
  return scored.sort(byScore);
}
