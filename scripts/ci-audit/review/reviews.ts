// The model's findings: checked on the way in, kept between runs, and dropped when their evidence is gone.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../core/errors.ts";
import { parseJson } from "../../core/formats/json.ts";
import { sha256 } from "../../core/hash.ts";
import { splitLines } from "../../core/lines.ts";
import type { ReportFolder } from "../../core/report-folder.ts";
import { readText } from "../../core/text.ts";
import { asList, asString, dig } from "../../core/values.ts";
import { listed, oneLine, plural } from "../../core/wording.ts";
import type { Inventory } from "../audit.ts";
import { type CiFinding, type Entry, quoteLine } from "../findings.ts";
import type { Source } from "../source.ts";

const STORE = "ci-audit/reviews.json";
const SCHEMA = "ci-audit-merge";

type Claim = Pick<
  CiFinding,
  "rule" | "category" | "severity" | "line" | "evidence" | "message" | "fix" | "destructive"
> & { suggestion?: string };

interface HandBack {
  file: string;
  findings: Claim[];
}

export interface Rejection {
  hand_back: string;
  /** Its index in `findings`, or null if the whole file was refused. */
  finding: number | null;
  reason: string;
}

export class Reviews {
  /** By path, with the hash of the text that was reviewed. */
  private readonly kept = new Map<string, HandBack & { hash: string }>();
  private readonly sources: Map<string, Source>;

  constructor(
    private readonly inventory: Inventory,
    private readonly reports: ReportFolder,
  ) {
    this.sources = new Map([...inventory.platformOf.keys()].map((source) => [source.path, source]));
  }

  async load(): Promise<this> {
    const path = this.reports.pathOf(STORE);
    if (!existsSync(path)) return this;
    const { schemaFaults } = await import("../../core/schemas.ts");
    try {
      for (const each of asList(dig(parseJson(readText(path).text, STORE), "reviews"))) {
        const review = { file: dig(each, "file"), findings: dig(each, "findings") } as HandBack;
        if (schemaFaults(SCHEMA, review).length > 0) throw new UserError("has been altered");
        this.kept.set(review.file, { ...review, hash: asString(dig(each, "hash")) ?? "" });
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.inventory.files.notes.add(`Earlier reviews were left out, because ${STORE} ${error.reason}.`);
    }
    return this;
  }

  hasAny(): boolean {
    return this.kept.size > 0;
  }

  isCurrent(source: Source): boolean {
    const review = this.kept.get(source.path);
    return review !== undefined && review.hash === sha256(source.text);
  }

  /** Takes a hand-back, or a folder of them. A file's new review replaces its old one. */
  async merge(path: string, ruleFindings: readonly CiFinding[]): Promise<Rejection[]> {
    const { readChecked } = await import("../../core/schemas.ts");
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    const paths = isFolder
      ? readdirSync(path)
          .filter((name) => name.endsWith(".json"))
          .sort()
          .map((name) => join(path, name))
      : [path];
    if (paths.length === 0)
      throw new UserError("holds no .json hand-back", { file: path, remedy: "Have the auditors write theirs first" });
    const rejections: Rejection[] = [];
    const replaced = new Set<string>();
    for (const hand_back of paths) {
      try {
        const { file, findings } = readChecked<HandBack>(hand_back, SCHEMA);
        const source = this.sources.get(file);
        if (!source)
          throw new UserError(`"${file}" is not one of the audited files`, {
            file: hand_back,
            remedy: `Use one of ${listed([...this.sources.keys()], 5)}`,
          });
        const accepted = replaced.has(file) ? (this.kept.get(file)?.findings ?? []) : [];
        const lines = this.linesOf(source);
        for (const [finding, claim] of findings.entries()) {
          const reason = this.faultOf(
            claim,
            lines,
            ruleFindings.filter((each) => each.file === file),
            accepted,
          );
          if (reason) rejections.push({ hand_back, finding, reason });
          else accepted.push(this.inventory.masker.maskDeep(claim));
        }
        replaced.add(file);
        this.kept.set(file, { file, hash: sha256(source.text), findings: accepted });
      } catch (error) {
        if (!isFolder || !(error instanceof UserError)) throw error;
        rejections.push({
          hand_back,
          finding: null,
          reason: [error.reason, error.fault.remedy].filter(Boolean).join(". "),
        });
      }
    }
    this.reports.writeJson(STORE, { reviews: [...this.kept.values()] });
    return rejections;
  }

  private faultOf(
    claim: Claim,
    lines: string[],
    ruleFindings: readonly CiFinding[],
    accepted: readonly Claim[],
  ): string | undefined {
    const found = this.locate(claim, lines);
    if (found === undefined) return "its evidence is on no line of the file. Copy it from one line of the packet";
    if (found !== claim.line) return `its evidence is on line ${found}, not ${claim.line}`;
    const known = ruleFindings.find(({ line, rule }) => line === claim.line && `review-${rule}` === claim.rule);
    if (known) return `the rule ${known.rule} already reports this line`;
    return accepted.some(({ line, rule }) => line === claim.line && rule === claim.rule)
      ? "it repeats an earlier finding"
      : undefined;
  }

  private linesOf(source: Source): string[] {
    return splitLines(this.inventory.masker.mask(source.text)).map(oneLine);
  }

  /** The line with the claim's quotation that is nearest to the one that it names. */
  private locate({ evidence, line }: Claim, lines: readonly string[]): number | undefined {
    const quotation = oneLine(this.inventory.masker.mask(evidence));
    const matches = lines.flatMap((text, index) => (text.includes(quotation) ? [index + 1] : []));
    return matches.sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0];
  }

  entries(): Entry[] {
    const { masker, platformOf, files } = this.inventory;
    return [...this.kept.values()].flatMap(({ file, findings }) => {
      const source = this.sources.get(file);
      const lines = source ? this.linesOf(source) : [];
      const entries = findings.flatMap((claim): Entry[] => {
        const line = this.locate(claim, lines);
        if (!source || line === undefined) return [];
        const { rule, severity, category, message, fix, suggestion, destructive = false } = claim;
        const quote = quoteLine(source, line, undefined, masker.mask);
        const platform = platformOf.get(source) ?? null;
        const finding: CiFinding = {
          id: "",
          rule,
          severity,
          file,
          line,
          ...quote,
          message,
          fix,
          category,
          platform,
          fixable: false,
          origin: "model",
          destructive,
        };
        return [{ finding, source, example: suggestion }];
      });
      const lost = findings.length - entries.length;
      if (source && lost > 0)
        files.notes.add(
          `${plural(lost, "earlier model finding")} in ${file} no longer applied, as the quoted text is gone.`,
        );
      return entries;
    });
  }
}
