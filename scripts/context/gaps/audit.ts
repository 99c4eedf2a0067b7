// From the measures and what was recorded before, to the coverage record with its questions.

import { sum } from "../../core/collections.ts";
import { dayOf } from "../../core/days.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { code } from "../../core/reporters/markdown.ts";
import type { Project } from "../project.ts";
import { codeOf } from "./categories.ts";
import type { CategoryRecord, Coverage, Question } from "./coverage-file.ts";
import { findSources, harnessOf } from "./discovery.ts";
import { gapScore, type Measure, measureCategories, type Priority, priorityOf } from "./score.ts";

export const isAnswered = ({ status, answer }: Question): boolean => status === "answered" || Boolean(answer);

/** An id is its category's digit and its template's, so it stays the same from run to run. */
function candidates(
  { category, files }: Measure,
  priority: Priority,
  old: readonly Question[],
  fallback: string,
): Question[] {
  const [a = fallback, b = a] = files;
  const fromTemplates = category.questions.flatMap(({ ask, example }, at): Question[] => {
    const id = `Q${codeOf(category).slice(1)}${at + 1}`;
    const known = old.find((question) => question.id === id);
    if (known && (known.status !== "open" || isAnswered(known) || known.category !== codeOf(category))) return [];
    const question = known?.sharpened
      ? known.question
      : ask(code(a), code(b))
          .replace(`${code(a)} and ${code(a)}`, code(a))
          .replace(`${code(a)} or ${code(a)}`, code(a));
    return [
      {
        ...known,
        id,
        category: codeOf(category),
        priority,
        question,
        why: category.stake,
        example,
        status: "open",
        answer: null,
        integrated_to: null,
      },
    ];
  });
  // Questions that someone added by hand come first.
  const added = old.filter(
    (question) =>
      question.category === codeOf(category) &&
      question.status === "open" &&
      !isAnswered(question) &&
      !fromTemplates.some(({ id }) => id === question.id),
  );
  return [...added, ...fromTemplates];
}

export interface Audit {
  coverage: Coverage;
  measures: Measure[];
}

/** `pending` holds context files as they are about to be written. Dates are those of `old`. */
export async function audit(
  project: Project,
  old: Partial<Coverage>,
  pending?: ReadonlyMap<string, string>,
): Promise<Audit> {
  const known = old.questions ?? [];
  const sources = findSources(project, pending);
  const written = known.flatMap(({ category, integrated_to, integrated_text, answer }) =>
    integrated_to && answer ? [{ code: category, path: integrated_to, text: integrated_text ?? answer }] : [],
  );
  const measures = (await measureCategories(project, sources, written)).map((measure) => {
    const { reason, ...values } = old.categories?.[measure.category.key]?.override ?? {};
    return { ...measure, ...values };
  });

  const settled = known.filter((question) => isAnswered(question) || question.status !== "open");
  const open = measures
    .toSorted((a, b) => gapScore(b) - gapScore(a))
    .flatMap((measure) => {
      const priority = priorityOf(measure);
      const fallback = project.scan.ranking().files[0]?.path ?? project.scan.files[0]?.path ?? ".";
      return priority ? candidates(measure, priority, known, fallback).slice(0, priority === "critical" ? 2 : 1) : [];
    });
  const questions = [...open.slice(0, Math.max(CONTEXT_LIMITS.questions - settled.length, 0)), ...settled];

  const categories = measures.map((measure): [string, CategoryRecord] => {
    const { category, doc, complexity, exposure, documentedIn } = measure;
    const own = questions.filter((question) => question.category === codeOf(category) && question.status !== "dropped");
    const scores = {
      coverage: Math.round((doc / 3) * 100),
      gap_score: gapScore(measure),
      doc,
      complexity,
      exposure,
      priority: priorityOf(measure),
    };
    const counts = { questions_total: own.length, questions_answered: own.filter(isAnswered).length };
    return [
      category.key,
      { ...old.categories?.[category.key], ...scores, ...counts, documented_in: documentedIn.slice(0, 5) },
    ];
  });
  const coverage: Coverage = {
    version: "1.0",
    repo: "",
    created: dayOf(),
    updated: dayOf(),
    ...old,
    harness: { ...old.harness, ...harnessOf(project, sources) },
    categories: Object.fromEntries(categories),
    questions,
    overall_coverage: Math.round((sum(measures, ({ doc }) => doc) / (measures.length * 3)) * 100),
  };
  return { coverage: { ...coverage, repo: project.scan.project().name }, measures };
}
