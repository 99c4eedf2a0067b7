import picomatch from "picomatch";
import { UserError } from "../core/errors.ts";
import { splitLines } from "../core/lines.ts";
import { isUnder } from "../core/paths.ts";
import { nearNames } from "../core/similar.ts";
import type { ProjectFiles } from "./files.ts";
import type { Entry } from "./findings.ts";
import { RULES, ruleNamed } from "./rules/index.ts";

export const IGNORE_FILE = ".cicd-ignore";
export const FINDING_ID = /^CI-\d+$/i;
const INLINE = /(?:^|\s)(?:#|\/\/|\/\*).*?\bbearings: *ignore\[([^\]]*)\]/;

interface IgnoreLine {
  rule: string;
  matches(path: string): boolean;
  line?: number;
}

/** A glob, a file or a folder. */
export function pathMatcher(pattern: string): (path: string) => boolean {
  const glob = pattern.replaceAll("\\", "/").replace(/^\.?\/|\/$/g, "") || "**";
  const matches = picomatch(glob, { dot: true, basename: !glob.includes("/") && glob !== "**" });
  return (path) => isUnder(glob, path) || matches(path);
}

export class Suppressions {
  readonly allowsApply: boolean = true;
  private readonly lines: IgnoreLine[] = [];

  constructor(files: ProjectFiles) {
    if (files.has(IGNORE_FILE) && !files.source(IGNORE_FILE)) this.allowsApply = false;
    for (const [index, written] of splitLines(files.text(IGNORE_FILE)).entries()) {
      const [, rule, place] = /^(\S+)(?:\s+(.+))?$/.exec(written.replace(/#.*/, "").trim()) ?? [];
      if (rule === "no-apply") this.allowsApply = false;
      if (!rule || rule === "no-apply") continue;
      if (FINDING_ID.test(rule)) {
        const remedy = "Name the rule, and its file if you like";
        throw new UserError(`${rule} is a finding's id, and those shift between runs`, {
          file: IGNORE_FILE,
          line: index + 1,
          remedy,
        });
      }
      if (rule !== "*" && !ruleNamed(rule) && !rule.startsWith("review-")) {
        const [guess] = nearNames(
          rule,
          RULES.map(({ id }) => id),
        );
        files.notes.add(
          `${IGNORE_FILE}:${index + 1} names no rule, so it hides nothing.${guess ? ` Did you mean ${guess}?` : ""}`,
        );
      }
      const [, glob, line] = /^(.+?)(?::(\d+))?$/.exec(place ?? "") ?? [];
      this.lines.push({ rule, matches: glob ? pathMatcher(glob) : () => true, line: line ? Number(line) : undefined });
    }
  }

  hides({ finding: { rule, file, line }, source }: Entry): boolean {
    const isNamed = (name: string): boolean => name === "*" || name === rule;
    if (this.lines.some((each) => isNamed(each.rule) && each.matches(file) && (each.line ?? line) === line))
      return true;
    if (!source) return false;
    const above = line > 1 ? source.lineText(line - 1) : "";
    const comments = [source.lineText(line), /^\s*(?:#|\/\/|\/\*)/.test(above) ? above : ""];
    return comments.some(
      (text) =>
        text.includes("bearings:") &&
        INLINE.exec(text)?.[1]
          ?.split(",")
          .some((name) => isNamed(name.trim())),
    );
  }
}
