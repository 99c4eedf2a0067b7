import { compareText, groupBy } from "../core/collections.ts";
import { type Finding, SEVERITIES, type Severity, severityRank } from "../core/findings.ts";
import { CI_LIMITS } from "../core/limits/ci-audit.ts";
import { truncate } from "../core/wording.ts";
import { joinRepairs, type Repair } from "./fixes/repair.ts";
import type { Masker } from "./masking.ts";
import type { Platform } from "./model.ts";
import type { Category, Hit, Project, Rule } from "./rule.ts";
import { RULES } from "./rules/index.ts";
import { lineOf, type Source } from "./source.ts";

export interface CiFinding extends Finding {
  file: string;
  line: number;
  /** From 1. The end is past the line's last character. */
  column: number;
  end_column: number;
  category: Category;
  platform: Platform | null;
  /** `--apply` has an edit for it. */
  fixable: boolean;
  origin: "rule" | "model";
  /** A model's fix that removes a workflow, job, trigger or environment. */
  destructive?: boolean;
}

/** A finding with what only this run needs. */
export interface Entry {
  finding: CiFinding;
  source?: Source;
  repair?: Repair;
  example?: string;
}

interface RuleHit extends Hit {
  rule: Rule;
  severity: Severity;
  file: string;
  line: number;
}

/** One entry for each rule, file and line, not yet numbered. */
export function runRules(project: Project, platformOf: ReadonlyMap<Source, Platform>, masker: Masker): Entry[] {
  const hits = RULES.flatMap((rule) =>
    hitsOf(rule, project).map((hit): RuleHit => {
      const place = { file: hit.at?.source.path ?? ".", line: hit.at ? lineOf(hit.at) : 1 };
      return { ...hit, ...place, rule, severity: hit.severity ?? rule.severity };
    }),
  );
  const groups = groupBy(hits, (hit) => keyOf(hit.rule.id, hit));
  return [...groups.values()].flatMap((group) => {
    const [worst] = group.toSorted((a, b) => severityRank(a.severity) - severityRank(b.severity));
    const outranking = worst && OUTRANKED_BY[worst.rule.id];
    if (!worst || (outranking && groups.has(keyOf(outranking, worst)))) return [];
    const source = worst.at?.source;
    const platform = (source && platformOf.get(source)) ?? null;
    const repair = source && repairOf(group, source, masker);
    const mask = (text: string): string =>
      worst.rule.id === "invalid-config" ? masker.maskBlindly(text) : masker.mask(text);
    const isDisabled = project.live.disabled.has(worst.file);
    const finding: CiFinding = {
      id: "",
      rule: worst.rule.id,
      severity: isDisabled ? (SEVERITIES[severityRank(worst.severity) + 2] ?? "info") : worst.severity,
      file: worst.file,
      line: worst.line,
      ...quoteLine(source, worst.line, worst.at?.offset, mask),
      message: truncate(mask(worst.message), 600),
      fix: worst.fix ? masker.mask(worst.fix) : worst.rule.fix,
      category: worst.rule.category,
      platform,
      fixable: repair !== undefined,
      origin: "rule",
    };
    const example = worst.example ?? (platform === "github-actions" ? worst.rule.example : undefined);
    return [{ finding, source, repair, example }];
  });
}

/** On one line, the second says all that the first would. */
const OUTRANKED_BY: Record<string, string> = {
  "invalid-config": "secret-in-condition",
  "secret-in-script": "secret-echo",
};

function keyOf(rule: string, { file, line }: RuleHit): string {
  return `${rule} ${line} ${file}`;
}

function hitsOf(rule: Rule, project: Project): Hit[] {
  const pipelines = project.pipelines.filter(({ platform }) => rule.platforms?.includes(platform) ?? true);
  return [
    ...(rule.checkProject?.(project) ?? []),
    ...pipelines.flatMap((pipeline) => [...(rule.check?.(pipeline, project) ?? [])]),
  ];
}

/** All of a line's repairs or none. None either where the line holds a secret, which the undo patch would have to copy. */
function repairOf(group: readonly RuleHit[], source: Source, masker: Masker): Repair | undefined {
  const repairs = group.flatMap(({ repair }) => repair ?? []);
  if (repairs.length < group.length) return undefined;
  const repair = joinRepairs(repairs);
  const changed = repair.edits.filter(({ start, end }) => start < end);
  return changed.some(({ start }) => masker.holdsSecret(source.lineText(source.lineAt(start)))) ? undefined : repair;
}

export function quoteLine(
  source: Source | undefined,
  line: number,
  offset: number | undefined,
  mask: (text: string) => string,
): Pick<CiFinding, "evidence" | "column" | "end_column"> {
  const text = source?.lineText(line).trimEnd() ?? "";
  const column = 1 + (source && offset !== undefined ? source.columnAt(offset) : Math.max(text.search(/\S/), 0));
  return {
    evidence: truncate(mask(text.trim()), CI_LIMITS.evidenceCharacters),
    column,
    end_column: Math.max(text.length + 1, column),
  };
}

/** Sorts and gives ids, from `first`. */
export function numbered(entries: readonly Entry[], first = 1): Entry[] {
  const compare = ({ finding: a }: Entry, { finding: b }: Entry): number =>
    severityRank(a.severity) - severityRank(b.severity) ||
    compareText(a.category, b.category) ||
    compareText(a.file, b.file) ||
    a.line - b.line ||
    compareText(a.rule, b.rule);
  return entries.toSorted(compare).map((entry, index) => ({
    ...entry,
    finding: { ...entry.finding, id: `CI-${String(first + index).padStart(3, "0")}` },
  }));
}

export interface Pattern {
  rule: string;
  ids: string[];
}

/** The rules that were hit in two or more files. */
export function patternsOf(findings: readonly CiFinding[]): Pattern[] {
  return [...groupBy(findings, ({ rule }) => rule)]
    .filter(([, group]) => new Set(group.map(({ file }) => file)).size > 1)
    .map(([rule, group]) => ({ rule, ids: group.map(({ id }) => id) }));
}
