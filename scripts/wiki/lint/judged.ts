import { existsSync } from "node:fs";
import { UserError } from "../../core/errors.ts";
import type { Draft } from "../../core/findings.ts";
import { LineIndex } from "../../core/lines.ts";
import { readChecked } from "../../core/schemas.ts";
import { oneLine } from "../../core/wording.ts";
import { writeAtomic } from "../../core/write.ts";
import type { WikiModel } from "../model.ts";
import { escapeRegExp } from "../names.ts";
import { inProject, statePath, writableStatePath } from "../wiki.ts";
import { SEVERITY_OF } from "./rule.ts";

const SCHEMA = "wiki-lint-merge";
const KEPT = "judged-findings.json";

interface Quote {
  file: string;
  quote: string;
}

interface Judgement {
  rule: "contradiction" | "missing-cross-reference" | "gap";
  message: string;
  fix: string;
  quotes: Quote[];
}

export interface JudgedFinding extends Draft {
  origin: "model";
  quotes: (Quote & { line: number })[];
}

export interface Rejection {
  /** Its place in the hand-back, from 0. */
  index: number;
  reason: string;
}

/** The finding, or why the pages do not bear it out. */
function check({ wiki, pages }: WikiModel, { rule, message, fix, quotes }: Judgement): JudgedFinding | string {
  const placed: JudgedFinding["quotes"] = [];
  const quoted = quotes.map(({ file }) => pages.find(({ path }) => inProject(wiki, path) === file));
  for (const [at, { file, quote }] of quotes.entries()) {
    const page = quoted[at];
    if (!page) return `${file} is not a page of the wiki; give its path from the project's folder`;
    const offset = page.text.search(oneLine(quote).split(" ").map(escapeRegExp).join("\\s+"));
    if (offset < 0) return `${file} does not say "${oneLine(quote)}"; copy the words as the file has them`;
    placed.push({ file, quote: oneLine(quote), line: new LineIndex(page.text).lineAt(offset) });
  }
  const [first, second] = placed;
  const isOneSided =
    !second || (second.file === first?.file && (rule !== "contradiction" || second.quote === first.quote));
  if (!first || (rule !== "gap" && isOneSided)) return `a ${rule} needs a quotation from each side`;
  const isLinked = quoted[0]?.links.some(({ to }) => to.kind === "page" && to.path === quoted[1]?.path);
  if (rule === "missing-cross-reference" && isLinked) return `${first.file} already links to ${second?.file}`;
  const evidence = placed.map(({ file, line, quote }) => `${file}:${line} "${quote}"`).join("; ");
  const severity = SEVERITY_OF[rule];
  return {
    rule,
    severity,
    file: first.file,
    line: first.line,
    evidence,
    message,
    fix,
    origin: "model",
    quotes: placed,
  };
}

const readJudgements = (path: string): Judgement[] => readChecked<{ findings: Judgement[] }>(path, SCHEMA).findings;

function keptJudgements({ wiki }: WikiModel): Judgement[] {
  try {
    return existsSync(statePath(wiki, KEPT)) ? readJudgements(statePath(wiki, KEPT)) : [];
  } catch (error) {
    // State is disposable.
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** Checks a model's findings and keeps the true ones, in place of the earlier ones in `isInScope`. */
export function mergeJudgements(model: WikiModel, file: string, isInScope: (file: string) => boolean): Rejection[] {
  const checked = readJudgements(file).map((judgement, index) => ({
    judgement,
    index,
    outcome: check(model, judgement),
  }));
  const findings = [
    ...keptJudgements(model).filter(({ quotes }) => !isInScope(quotes[0]?.file ?? "")),
    ...checked.flatMap(({ judgement, outcome }) => (typeof outcome === "string" ? [] : judgement)),
  ];
  writeAtomic(writableStatePath(model.wiki, KEPT), JSON.stringify({ findings }));
  return checked.flatMap(({ index, outcome }) => (typeof outcome === "string" ? { index, reason: outcome } : []));
}

/** A model's findings last for as long as their quotations do. */
export function judgedFindings(model: WikiModel): JudgedFinding[] {
  return keptJudgements(model)
    .map((judgement) => check(model, judgement))
    .filter((outcome) => typeof outcome !== "string");
}
