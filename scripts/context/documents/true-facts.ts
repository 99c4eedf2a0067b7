import { LineIndex, splitLines } from "../../core/lines.ts";
import { maskSecrets } from "../../core/secrets.ts";
import { staleClaims } from "../../verify/check.ts";
import type { Repository } from "../../verify/repository/repository.ts";
import type { DocumentPlan, SectionPlan } from "./plan.ts";

const RULES_OF_FACT = [
  "path",
  "glob",
  "link",
  "import",
  "symbol",
  "script",
  "target",
  "package-manager",
  "env",
  "version",
];

/** The lines of a text that `verify` has nothing against. Quoted descriptions and scripts can be wrong too. */
export async function trueLines(text: string, path: string, repository: Repository): Promise<string> {
  const masked = maskSecrets(text);
  const findings = await staleClaims(repository, path, masked, { rules: RULES_OF_FACT });
  const falseLines = new Set(findings.map(({ line }) => line));
  return splitLines(masked)
    .filter((_, at) => !falseLines.has(at + 1))
    .join("\n");
}

/** The plan, less each line that would fail `verify`, and with secrets masked. */
export async function withTrueFacts(plan: DocumentPlan, repository: Repository): Promise<DocumentPlan> {
  const sections: SectionPlan[] = [];
  for (const section of plan.sections) {
    // A heading can make a claim of what stands under it, so it is checked along.
    const heading = `${section.heading ?? "#"}\n\n`;
    const checked = section.facts && (await trueLines(heading + section.facts, plan.path, repository));
    const facts = checked.slice(new LineIndex(checked).startOf(3) ?? checked.length);
    sections.push({ ...section, facts: facts.replace(/\n{3,}/g, "\n\n").trim() });
  }
  return { ...plan, sections };
}
