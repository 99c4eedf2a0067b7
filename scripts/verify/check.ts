import { uniqueBy } from "../core/collections.ts";
import type { Draft, Finding } from "../core/findings.ts";
import { type Edit, LineIndex } from "../core/lines.ts";
import { code } from "../core/reporters/markdown.ts";
import type { Document } from "./document/document.ts";
import { readDocument } from "./document/read.ts";
import type { Repository } from "./repository/repository.ts";
import { RULES } from "./rules/index.ts";
import type { Rule, Verdict } from "./verdict.ts";

export interface StaleFinding extends Finding {
  file: string;
  line: number;
  /** The likely new name: a path from the root, or a bare name. */
  suggestion: string | null;
  /** `--fix` would mend it. */
  fixable: boolean;
}

export interface Checked {
  counts: Record<Verdict["status"], number>;
  findings: Draft<StaleFinding>[];
  /** For each fixable finding. */
  edits: Map<Draft<StaleFinding>, Edit>;
}

export async function checkDocument(
  document: Document,
  repository: Repository,
  rules: readonly Rule[] = RULES,
): Promise<Checked> {
  const lines = new LineIndex(document.text);
  const checked: Checked = { counts: { ok: 0, stale: 0, unknown: 0 }, findings: [], edits: new Map() };
  const verdicts: (Verdict & { rule: string })[] = [];
  for (const rule of rules) {
    for (const verdict of await rule.check(document, repository)) verdicts.push({ ...verdict, rule: rule.id });
  }
  const isHeard = ({ offset }: Verdict): boolean =>
    !document.ignored.some(([start, end]) => offset >= start && offset < end);
  const keyOf = (verdict: (typeof verdicts)[number]): string =>
    `${verdict.rule} ${verdict.offset} ${verdict.rule === "size" && verdict.status === "stale" ? verdict.evidence : ""}`;
  for (const verdict of uniqueBy(verdicts.filter(isHeard), keyOf)) {
    checked.counts[verdict.status]++;
    if (verdict.status !== "stale") continue;
    const { rule, severity, evidence, message, suggestion, edit } = verdict;
    const fix = verdict.fix ?? (suggestion ? `It is probably ${code(suggestion)} now.` : "Update or remove it.");
    const line = lines.lineAt(verdict.offset);
    const finding = {
      rule,
      severity,
      file: document.path,
      line,
      evidence,
      message,
      fix,
      suggestion,
      fixable: edit !== undefined,
    };
    checked.findings.push(finding);
    if (edit) checked.edits.set(finding, edit);
  }
  return checked;
}

export interface ClaimOptions {
  /** Only these rules. */
  rules?: readonly string[];
  /** For a model's new prose: every path and count in it must hold. */
  isStrict?: boolean;
}

/** The stale claims in a text that stands, or would stand, at `path`. For other capabilities' documents. */
export async function staleClaims(
  repository: Repository,
  path: string,
  text: string,
  options: ClaimOptions = {},
): Promise<Draft<StaleFinding>[]> {
  const rules = RULES.filter(({ id }) => options.rules?.includes(id) ?? true);
  const document = readDocument(path, text);
  if (options.isStrict) document.anchor = "nothing";
  return (await checkDocument(document, repository, rules)).findings;
}
