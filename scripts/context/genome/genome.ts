import type { Draft } from "../../core/findings.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { GENOME_FILE } from "../../core/own-documents.ts";
import { dig } from "../../core/values.ts";
import { formatNumber } from "../../core/wording.ts";
import { staleClaims } from "../../verify/check.ts";
import { linkRevision, notLoaded } from "../documents/link.ts";
import { conclude, type RunOptions, type RunResult } from "../documents/run.ts";
import { readDocumentText, type Todo } from "../documents/save.ts";
import type { Project } from "../project.ts";
import { applyToGenome } from "./apply.ts";
import { SCORE } from "./documents.ts";
import { measure, pendingDocuments } from "./facts.ts";
import { render, withAllKeys } from "./render.ts";
import { readStored, type Stored } from "./stored.ts";

export interface GenomeOptions extends RunOptions {
  apply?: string;
  /** `check`, and also fail over the token budget. */
  validate?: boolean;
}

export interface PendingDocument {
  path: string;
  title: string;
  importance_score: number;
  suggested_category: string;
  ai_reasoning: string | null;
  recommended: boolean;
}

export interface GenomeResult extends RunResult {
  mode: "bootstrap" | "update";
  tokens: number;
  pending_review: PendingDocument[];
}

export async function genome(project: Project, options: GenomeOptions = {}): Promise<GenomeResult> {
  const { root, repository } = project;
  const before = readDocumentText(root, GENOME_FILE);
  const base = withAllKeys(before, project);
  const applied = options.apply
    ? await applyToGenome(base, options.apply, project)
    : { text: base, stored: readStored(base), rejected: [] };
  const { stored, rejected } = applied;
  const measured = await measure(project, stored);
  const { text, tokens } = render(applied.text, before, measured, stored);

  const isOver = tokens >= CONTEXT_LIMITS.genomeTokens;
  const overBudget: Draft = {
    rule: "budget",
    severity: options.apply ? "high" : "low",
    file: GENOME_FILE,
    line: null,
    evidence: `${tokens} tokens`,
    message: `With all that can go left out, it has ${formatNumber(tokens)} tokens, over the budget of ${formatNumber(CONTEXT_LIMITS.genomeTokens)}.`,
    fix: "Shorten the authoritative entries, the prose or your own keys: none of them is ever trimmed.",
  };
  const linked = { path: GENOME_FILE, folder: "", text, readWhen: "for a map of this project's modules and documents" };
  const findings = [
    ...(before === null ? [] : await staleClaims(repository, GENOME_FILE, text)),
    ...(isOver && !options.apply ? [overBudget] : []),
    ...(options.link ? [] : notLoaded(root, linked)),
  ];
  const pending = pendingDocuments(measured, stored)
    .slice(0, 10)
    .map(({ path, title, score, category }) => ({
      path,
      title,
      importance_score: score,
      suggested_category: category,
      ai_reasoning: stored.reasoning.get(path) ?? null,
      recommended: score >= SCORE.recommended,
    }));
  const entries = project.scan
    .project()
    .entry_points.slice(0, 5)
    .map(({ path }) => path);
  const review = {
    rejected: isOver && options.apply ? [...rejected, overBudget] : rejected,
    findings,
    dropped: [],
    todo: tasks(stored, pending, entries),
  };
  const revisions = [{ path: GENOME_FILE, before, after: text }, ...(options.link ? linkRevision(root, linked) : [])];
  const result = conclude(project, revisions, review, { ...options, check: options.check || options.validate });
  const failed = result.failed || (Boolean(options.validate) && isOver);
  return { ...result, failed, mode: before === null ? "bootstrap" : "update", tokens, pending_review: pending };
}

function tasks({ data }: Stored, pending: readonly PendingDocument[], entries: string[]): Todo[] {
  const isEmpty = (...path: string[]): boolean => Object.keys(dig(data, ...path) ?? "").length === 0;
  const unread = pending.filter(({ ai_reasoning }) => ai_reasoning === null).map(({ path }) => path);
  const open: [boolean, string, string, string[]][] = [
    [
      isEmpty("architecture", "overview"),
      "overview",
      "Say what the system's parts are and what it talks to, in 150 words at most.",
      entries,
    ],
    [
      isEmpty("architecture", "patterns"),
      "patterns",
      "Name the patterns that shape the code, each with one place.",
      entries,
    ],
    [isEmpty("semantic_map", "flows"), "flows", "Trace one to three main flows, as steps with files.", entries],
    [
      unread.length > 0,
      "documents",
      "Read the start of each document. Say in a sentence or two whether an agent should trust it.",
      unread,
    ],
    [pending.length > 0, "promote", "Ask the user which of the pending documents are authoritative.", []],
  ];
  return open
    .filter(([isOpen]) => isOpen)
    .map(([, section, task, read]) => ({ file: GENOME_FILE, section, task, read }));
}
