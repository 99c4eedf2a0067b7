import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../core/errors.ts";
import { CI_LIMITS } from "../core/limits/ci-audit.ts";
import { shownPath } from "../core/paths.ts";
import { runProgram } from "../core/process.ts";
import { ReportFolder } from "../core/report-folder.ts";
import { jsonReport } from "../core/reporters/json.ts";
import { listed, plural } from "../core/wording.ts";
import { listPaths } from "../scan/listing.ts";
import { type Evidence, type Inventory, type Judgement, judge, takeInventory } from "./audit.ts";
import { patternsOf } from "./findings.ts";
import { noLiveFacts } from "./live/facts.ts";
import { type Dispatch, dispatchTarget } from "./live/guard.ts";
import { type Outside, readLiveFacts } from "./live/read.ts";
import { runOnce } from "./live/runtime.ts";
import { readPins } from "./pins.ts";
import { markdownReport } from "./report/markdown.ts";
import { suggestedFixes } from "./report/suggested.ts";
import type { CiAuditResult } from "./result.ts";
import { type Todo, writePackets } from "./review/packets.ts";
import { Reviews } from "./review/reviews.ts";
import { scoresOf } from "./score.ts";
import { releaseWorkflowOf, snapshotOf } from "./snapshot.ts";
import { IGNORE_FILE, pathMatcher } from "./suppression.ts";

export interface CiAuditOptions {
  only?: readonly string[];
  live?: boolean;
  pins?: string;
  apply?: string;
  dryRun?: boolean;
  packets?: boolean;
  merge?: string;
  dispatch?: Dispatch;
  out?: string;
}

const REAL_WORLD: Outside = { run: runProgram, now: () => new Date(), sleep };
const REPORTS = {
  markdown: "ci-audit/report.md",
  json: "ci-audit/report.json",
  suggested: "ci-audit/suggested.yml",
};

type Fixes = Pick<CiAuditResult, "applied" | "diff" | "apply_record">;

/** The whole command: audit, merge, fix, dispatch, and write the reports. */
export async function runCiAudit(
  root: string,
  options: CiAuditOptions = {},
  outside = REAL_WORLD,
): Promise<CiAuditResult> {
  const reports = new ReportFolder(root, options.out);
  const pins = options.pins === undefined ? undefined : readPins(options.pins);
  const { paths, pruned } = await listPaths(root);
  let inventory = takeInventory(root, paths);
  const { notes } = inventory.files;
  if (pruned.length > 0) notes.add(`Outside git, build folders are not searched for pipelines: ${listed(pruned, 5)}.`);
  const inScope = scopeOf(options.only ?? [], inventory);
  checkPermissions(options, inventory);

  const live = options.live ? readLiveFacts(inventory, outside) : noLiveFacts();
  const evidence: Evidence = { live, pins, inScope };
  let reviews = await new Reviews(inventory, reports).load();
  const rejected = options.merge
    ? await reviews.merge(
        options.merge,
        judge(inventory, evidence).entries.map(({ finding }) => finding),
      )
    : [];
  let judgement = judge(inventory, { ...evidence, reviewed: reviews.entries() });

  let fixes: Fixes = { applied: [], diff: null, apply_record: null };
  if (options.apply !== undefined) fixes = await fix(options, inventory, judgement, live.disabled, reports, outside);
  if (fixes.apply_record) {
    inventory = takeInventory(root, paths);
    reviews = await new Reviews(inventory, reports).load();
    judgement = judge(inventory, { ...evidence, reviewed: reviews.entries() });
  }
  const { masker, platformOf, pipelines, suppressions } = inventory;
  const runtime = options.dispatch ? masker.maskDeep(await runOnce(options.dispatch, inventory, outside)) : null;

  const findings = judgement.entries.map(({ finding }) => finding);
  if (findings.length > CI_LIMITS.sarifResults)
    notes.add(`SARIF holds the worst ${CI_LIMITS.sarifResults} findings, the most that GitHub takes.`);
  const files = [...platformOf].filter(([{ path }]) => inScope(path));
  const everySnapshot = pipelines.map(snapshotOf);
  const releaseWorkflow = releaseWorkflowOf(everySnapshot);
  const snapshots = masker.maskDeep(everySnapshot.filter(({ file, includes }) => [file, ...includes].some(inScope)));
  // In a file that does not parse we cannot tell the secrets from the rest, so it gets no packet.
  const unparsed = new Set(
    pipelines.flatMap(({ problems }) => problems.flatMap(({ isFatal, at }) => (isFatal ? [at.source] : []))),
  );
  const unread = files.filter(([source]) => !reviews.isCurrent(source) && !unparsed.has(source));
  const todo: Todo[] = options.packets
    ? writePackets(unread, { findings, snapshots, releaseWorkflow, masker }, reports)
    : unread.map(([{ path }, platform]) => ({ file: path, platform, packet: null, hand_back: null, tokens: null }));
  const unreviewed = files.flatMap(([source]) => (reviews.isCurrent(source) ? [] : source.path));
  const isPartial = unreviewed.length > 0 && (reviews.hasAny() || options.merge !== undefined);
  const coverage = `The model's review is partial. No auditor has read the present text of ${unreviewed.length} of ${plural(files.length, "file")}: ${listed(unreviewed, 5)}.`;
  const shown = (name: string): string => shownPath(root, reports.pathOf(name));
  const result: CiAuditResult = {
    ...scoresOf(findings, pipelines.length > 0),
    files: files.map(([{ path }, platform]) => ({ path, platform })),
    findings,
    suppressed: judgement.suppressed.map(({ finding }) => finding),
    patterns: patternsOf(findings),
    notes: [...new Set([...(isPartial ? [coverage] : []), ...notes, ...inventory.files.notes])].map(masker.mask),
    live: Boolean(options.live),
    release_workflow: releaseWorkflow,
    disabled_workflows: [...live.disabled],
    apply_allowed: suppressions.allowsApply,
    dry_run: Boolean(options.dryRun),
    ...fixes,
    runtime,
    todo,
    rejected: masker.maskDeep(rejected),
    snapshots,
    reports: {
      markdown: shown(REPORTS.markdown),
      json: shown(REPORTS.json),
      suggested: shown(REPORTS.suggested),
    },
  };
  reports.write(REPORTS.markdown, markdownReport(result, outside.now()));
  reports.write(REPORTS.json, jsonReport(result));
  reports.write(REPORTS.suggested, suggestedFixes(judgement.entries, masker));
  return result;
}

/** Every file is still read, since rules look across files. `--only` narrows what is reported and fixed. */
function scopeOf(globs: readonly string[], { platformOf }: Inventory): (path: string) => boolean {
  const matchers = globs.map((glob) => {
    const matches = pathMatcher(glob);
    if ([...platformOf.keys()].some(({ path }) => matches(path))) return matches;
    throw new UserError(`--only ${glob} matches no pipeline file`, {
      remedy: "Give a path or glob relative to the project's folder",
    });
  });
  return (path) => matchers.length === 0 || matchers.some((matches) => matches(path));
}

/** Refusals come first, before anything is asked, edited or started. */
function checkPermissions(
  { apply, dryRun, dispatch }: CiAuditOptions,
  { suppressions, pipelines, files }: Inventory,
): void {
  if (apply !== undefined && !suppressions.allowsApply) {
    if (dryRun) files.notes.add(`${IGNORE_FILE} says no-apply, so these fixes can only be shown.`);
    else
      throw new UserError('says "no-apply", so nothing was edited', {
        file: IGNORE_FILE,
        remedy: "Add --dry-run to see the diff",
      });
  }
  if (dispatch) dispatchTarget(dispatch, pipelines);
}

async function fix(
  { apply = "", dryRun }: CiAuditOptions,
  inventory: Inventory,
  { entries }: Judgement,
  disabled: ReadonlySet<string>,
  reports: ReportFolder,
  { now }: Outside,
): Promise<Fixes> {
  const [{ planChanges, select }, { applyChanges }] = await Promise.all([
    import("./fixes/plan.ts"),
    import("./fixes/apply.ts"),
  ]);
  const changes = planChanges(select(apply, entries, disabled, inventory.files.notes), inventory);
  const changed = new Set(changes.flatMap(({ findings }) => findings));
  return {
    applied: entries.map(({ finding }) => finding).filter((finding) => changed.has(finding)),
    diff: changes.map(({ diff }) => diff).join(""),
    apply_record: dryRun || changes.length === 0 ? null : applyChanges(inventory.files.root, changes, reports, now()),
  };
}
