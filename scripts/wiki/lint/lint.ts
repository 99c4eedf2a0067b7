import { lazy } from "../../core/collections.ts";
import { dayOf } from "../../core/days.ts";
import { UserError } from "../../core/errors.ts";
import { type Draft, type Finding, numberFindings } from "../../core/findings.ts";
import { isUnder } from "../../core/paths.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import type { Scan } from "../../scan/scan.ts";
import { openRepository } from "../../verify/repository/repository.ts";
import { pathTyped } from "../edit/paths.ts";
import { buildGraph } from "../links/graph.ts";
import { loadModel, type WikiModel } from "../model.ts";
import { inProject, type Wiki } from "../wiki.ts";
import { type EmptySection, emptySections } from "./empty-sections.ts";
import { applyFixes, type Fixed } from "./fix.ts";
import { judgedFindings, mergeJudgements, type Rejection } from "./judged.ts";
import { saveReport } from "./report.ts";
import type { Rule } from "./rule.ts";
import { configRule } from "./rules/config.ts";
import { deadReferenceRule } from "./rules/dead-reference.ts";
import { duplicateSlugRule, frontmatterRule, looseYamlRule, ownerFormatRule } from "./rules/fields.ts";
import { itemsRule } from "./rules/items.ts";
import { ambiguousLinkRule, deadLinkRule, deprecatedLinkRule, reachabilityRule } from "./rules/links.ts";
import { mappedCodeRule } from "./rules/mapped-code.ts";
import { placementRule } from "./rules/placement.ts";
import { inlineTodoRule, logRule, unreadSourceRule } from "./rules/upkeep.ts";

const RULES: readonly Rule[] = [
  configRule,
  frontmatterRule,
  looseYamlRule,
  duplicateSlugRule,
  ownerFormatRule,
  placementRule,
  deadLinkRule,
  ambiguousLinkRule,
  deprecatedLinkRule,
  reachabilityRule,
  itemsRule,
  mappedCodeRule,
  deadReferenceRule,
  inlineTodoRule,
  unreadSourceRule,
  logRule,
  judgedFindings,
];

const FOR_THE_MODEL = [
  "Claims that contradict each other, with a quotation from each side",
  "Pages that discuss another page's subject and do not link to it",
  "Subjects that pages lean on and that have no page",
];

export interface LintResult {
  pages: number;
  findings: Finding[];
  graph: { orphans: string[]; hubs: string[]; dead_ends: string[] };
  /** Pages that could not be read. */
  skipped: { file: string; reason: string }[];
  empty_sections: EmptySection[];
  todo: string[];
  fixed?: Fixed[];
  rejected?: Rejection[];
  report?: string;
}

export interface LintOptions {
  /** As typed: from the working folder, the project or the wiki's root. */
  folder?: string;
  fix?: boolean;
  /** A model's hand-back. */
  merge?: string;
  save?: boolean;
}

type Scope = (file: string) => boolean;

function scopeOf(wiki: Wiki, folder: string | undefined): Scope {
  const path = folder === undefined ? "" : pathTyped(wiki, folder);
  if (path === null)
    throw new UserError("no such folder", { file: folder, remedy: `Name one in ${wiki.config.root}/` });
  const scope = inProject(wiki, path);
  if (isUnder(scope, wiki.config.root)) return () => true;
  if (path.startsWith(".."))
    throw new UserError("is outside the wiki", { file: folder, remedy: `Name a folder in ${wiki.config.root}/` });
  return (file) => isUnder(scope, file);
}

/** Writes nothing. Links are always resolved against the whole wiki, whatever the scope. */
export async function lintModel(model: WikiModel, isInScope: Scope = () => true, scan?: Scan): Promise<LintResult> {
  const { wiki } = model;
  const graph = buildGraph(wiki.config, model.pages);
  const context = { ...model, graph, today: dayOf(), repository: lazy(() => openRepository(wiki.project, scan)) };
  const drafts: Draft[][] = [];
  for (const rule of RULES) drafts.push(await rule(context));
  const shown = (paths: readonly string[]): string[] => paths.map((path) => inProject(wiki, path)).filter(isInScope);
  const pages = model.pages.filter(({ path }) => isInScope(inProject(wiki, path)));
  return {
    pages: pages.length,
    findings: numberFindings(
      "WIKI",
      drafts.flat().filter(({ file }) => isInScope(file ?? "")),
    ),
    graph: { orphans: shown(graph.orphans), hubs: shown(graph.hubs), dead_ends: shown(graph.deadEnds) },
    skipped: pages.flatMap(({ path, fault }) => (fault ? { file: inProject(wiki, path), reason: fault } : [])),
    empty_sections: pages.flatMap((page) => emptySections(wiki, page)),
    todo: FOR_THE_MODEL,
  };
}

export async function lintWiki(wiki: Wiki, { folder, fix, merge, save }: LintOptions = {}): Promise<LintResult> {
  const isInScope = scopeOf(wiki, folder);
  let model = await loadModel(wiki);
  const rejected = merge ? mergeJudgements(model, merge, isInScope) : undefined;
  const fixed = fix ? applyFixes(model, isInScope) : undefined;
  if (fixed?.length) model = await loadModel(wiki, { earlier: model });
  const result = { ...(await lintModel(model, isInScope)), fixed, rejected };
  if (merge) new ReportFolder(wiki.project).writeJson("wiki-lint.json", result);
  return save ? { ...result, report: saveReport(wiki, result) } : result;
}
