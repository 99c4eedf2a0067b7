// The lines of existing instructions, sorted for the model: stale, redundant or valid as far as a script can tell.

import { descendants, lineOf, parseMarkdown, plainText, startOf } from "../../core/formats/markdown.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import { lockedManagers, packageManagerOf } from "../../scan/manifests/package-manager.ts";
import type { ProjectTree } from "../../scan/project-tree.ts";
import { staleClaims } from "../../verify/check.ts";
import { blocksOf } from "../documents/blocks.ts";
import type { Project } from "../project.ts";

const FORMATTER =
  /^(?:\.prettierrc|prettier\.config|biome\.json|\.editorconfig|\.?rustfmt\.toml|\.oxfmtrc|\.?ruff\.toml|\.rubocop\.yml|go\.mod)/;
const FORMATTING =
  /\b(?:indent\w*|semicolons?|(?:single|double) quotes|trailing commas?|line (?:length|width)|(?:tabs|spaces) for)\b/i;

export interface AuditedLine {
  file: string;
  line: number;
  text: string;
  status: "stale" | "redundant" | "valid";
  reason: string | null;
}

const wordsOf = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

/** One entry for each paragraph, list item and fence outside our blocks. */
export async function auditInstructions({ repository }: Project, file: string): Promise<AuditedLine[]> {
  const { tree } = repository;
  const document = parseMarkdown(tree.text(file));
  const blocks = repository.tree.attempt(file, () => blocksOf(document, file)) ?? [];
  const findings = (await staleClaims(repository, file, document.text)).filter(({ rule }) => rule !== "size");
  const manuals = tree
    .matching(/^(?:readme|contributing)\.md$/i)
    .map((path) => ({ path, words: wordsOf(tree.text(path)) }));
  const [formatter] = tree.matching(FORMATTER);

  return [...descendants(document.tree)]
    .filter((node) => ["paragraph", "code", "tableRow"].includes(node.type))
    .filter((node) => !blocks.some(({ start, end }) => startOf(node) > start && startOf(node) < end))
    .map((node): AuditedLine => {
      const text = oneLine(node.type === "code" ? node.value : plainText(node));
      const place = { file, line: lineOf(node), text: truncate(text, 140) };
      const stale = findings.find(({ line }) => line >= place.line && line <= (node.position?.end.line ?? 0));
      if (stale) return { ...place, status: "stale", reason: `${stale.message} ${stale.fix}` };
      const words = wordsOf(text);
      const manual = words.split(" ").length >= 5 && manuals.find((known) => known.words.includes(words));
      if (manual) return { ...place, status: "redundant", reason: `${manual.path} says the same.` };
      if (formatter && FORMATTING.test(text))
        return { ...place, status: "redundant", reason: `The formatter may enforce it: see ${formatter}.` };
      return { ...place, status: "valid", reason: null };
    });
}

export interface Question {
  question: string;
  options: string[];
}

/** Only where the project's own signals conflict. At most three, each of which may be left open. */
export function conflictsIn(tree: ProjectTree, retiredFolders: readonly string[]): Question[] {
  const rivals = (["npm", "python"] as const).flatMap((ecosystem) => {
    const locks = lockedManagers(ecosystem, "", tree);
    const isOpen = locks.length > 1 && packageManagerOf(ecosystem, "", tree).source === null;
    return isOpen
      ? [
          {
            question: `There are lock files of ${locks.map(({ name }) => name).join(" and ")}. Which is in use?`,
            options: locks.map(({ name }) => name),
          },
        ]
      : [];
  });
  const retired = retiredFolders.map((folder) => ({
    question: `${folder}/ looks retired but is still imported. May new code use it?`,
    options: ["No, it is being removed", "Yes, it is maintained"],
  }));
  return [...rivals, ...retired]
    .slice(0, 3)
    .map(({ question, options }) => ({ question, options: [...options, "Not sure"] }));
}
