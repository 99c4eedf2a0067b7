// What the user and the model hand back: answers, sharper questions, and corrected scores.

import { UserError } from "../../core/errors.ts";
import type { Draft } from "../../core/findings.ts";
import { INSTRUCTION_FILE } from "../../core/own-documents.ts";
import { joinPath } from "../../core/paths.ts";
import { listed, oneLine } from "../../core/wording.ts";
import { appendUnder } from "../documents/append.ts";
import { proseFaults } from "../documents/prose-check.ts";
import { type Revision, readDocumentText } from "../documents/save.ts";
import type { Project } from "../project.ts";
import { CATEGORIES, codeOf } from "./categories.ts";
import { COVERAGE_FILE, type Coverage, type Question } from "./coverage-file.ts";
import { primaryFile } from "./discovery.ts";
import type { Factors } from "./score.ts";

export interface GapsHandBack {
  answers?: { id: string; answer: string; text?: string; file?: string; section?: string }[];
  questions?: { id: string; question: string }[];
  drop?: { id: string; reason: string }[];
  overrides?: ({ category: string; reason: string } & Partial<Factors>)[];
  /** Connected tools and services, which only the model can see. */
  runtime?: string[];
}

export interface Taken {
  coverage: Coverage;
  /** The context files that answers go into. */
  revisions: Revision[];
  rejected: Draft[];
}

export async function takeHandBack(project: Project, original: Coverage, handBack: GapsHandBack): Promise<Taken> {
  const coverage = structuredClone(original);
  const rejected: Draft[] = [];
  const revisions = new Map<string, Revision>();
  const questionOf = (id: string): Question => {
    const question = coverage.questions.find((known) => known.id.toLowerCase() === id.toLowerCase());
    if (question) return question;
    throw new UserError(`there is no question ${id}`, {
      file: COVERAGE_FILE,
      remedy: `Choose from ${listed(coverage.questions.map((known) => known.id)) || "none"}`,
    });
  };
  // A person's numbers are their own to vouch for. Paths, commands and names are checked.
  const check = async (id: string, text: string, file: string): Promise<void> => {
    for (const { rule, evidence, message, fix } of await proseFaults(text, file, text, project.repository)) {
      rejected.push({ rule, severity: "high", file, line: null, evidence, message: `${id}: ${message}`, fix });
    }
  };

  for (const { id, question } of handBack.questions ?? []) {
    await check(id, question, "AGENTS.md");
    Object.assign(questionOf(id), { question, sharpened: true });
  }
  for (const { id, reason } of handBack.drop ?? [])
    if (!questionOf(id).answer) Object.assign(questionOf(id), { status: "dropped", reason });
  for (const { category, ...override } of handBack.overrides ?? []) {
    const record = Object.entries(coverage.categories).find(([key]) => key.startsWith(category))?.[1];
    if (record) record.override = override;
  }
  if (handBack.runtime) coverage.harness.runtime = handBack.runtime;

  for (const { id, answer, text = `- ${oneLine(answer)}`, file = primaryFile(project), section } of handBack.answers ??
    []) {
    const question = Object.assign(questionOf(id), { status: "answered", answer });
    await check(id, text, file ?? "AGENTS.md");
    // With no context file, the answer is kept until the user says where it should go.
    if (file === undefined) continue;
    const path = joinPath(file);
    if (!/\.(?:md|mdc|mdx)$/.test(path) && !INSTRUCTION_FILE.test(path)) {
      throw new UserError("is no Markdown or instruction file", { file: path, remedy: "Name one for the answer" });
    }
    const before = readDocumentText(project.root, path);
    const current = revisions.get(path)?.after ?? before ?? "";
    const heading =
      section ?? CATEGORIES.find((category) => codeOf(category) === question.category)?.heading ?? "Notes";
    const after = oneLine(current).includes(oneLine(text))
      ? current
      : appendUnder(current, path, oneLine(heading), text.trim());
    revisions.set(path, { path, before, after });
    Object.assign(question, { integrated_to: path, integrated_text: text.trim() });
  }
  return { coverage, revisions: [...revisions.values()], rejected };
}
