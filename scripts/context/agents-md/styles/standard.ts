// The five numbered sections, or a monorepo root's three, within a budget that grows with the code.

import { readFileSync } from "node:fs";
import { splitLines } from "../../../core/lines.ts";
import { isUnder, pathFrom } from "../../../core/paths.ts";
import { pluginPath } from "../../../core/plugin.ts";
import { bullets, code, escapeMarkdown } from "../../../core/reporters/markdown.ts";
import { plural } from "../../../core/wording.ts";
import { largestFitting } from "../../../scan/rank/rank.ts";
import type { SectionPlan } from "../../documents/plan.ts";
import { describe, describeByLanguage } from "../../facts/description.ts";
import { namingConventions } from "../../facts/naming.ts";
import { extensionPoints, folderBullets, sharedNames, symbolSpan } from "../../facts/structure.ts";
import { budgetFor } from "../../sections/budget.ts";
import type { Scope, StyleDefinition } from "../scope.ts";

const SECTIONS = {
  overview: { id: "standard-overview", heading: "## 1. Overview" },
  folders: { id: "standard-folders", heading: "## 2. Folder Structure" },
  patterns: { id: "standard-patterns", heading: "## 3. Core Behaviors & Patterns" },
  conventions: { id: "standard-conventions", heading: "## 4. Conventions" },
  agreements: { id: "standard-agreements", heading: "## 5. Working Agreements" },
  rootAgreements: { id: "standard-root-agreements", heading: "## 3. Working Agreements" },
};

export const ROOT_AGREEMENTS = SECTIONS.rootAgreements;
export const OWN_AGREEMENTS = SECTIONS.agreements;

/** Of a section's budget, what facts may take. The rest is the model's. */
const FACT_SHARE = 0.5;
/** A heading and its two markers. */
const FRAME_CHARACTERS = 130;

function agreements({ project, folder, commands }: Scope): string[] {
  // A side project's check says nothing of the main code.
  const own = commands.filter(({ command }) => !command.startsWith("cd "));
  const typecheck = (own.length > 0 ? own : commands).find(({ purpose }) => purpose === "typecheck");
  const check = typecheck ? [`After a change, run the type-check: ${code(typecheck.command)}.`] : [];
  const { config } = project.scan;
  if (folder !== "")
    return [`Follow the working agreements in ${code(pathFrom(folder, config.agents_md_path))}.`, ...check];
  const template = splitLines(readFileSync(pluginPath("templates/working-agreements.md"), "utf8")).filter(Boolean);
  return [...(config.working_agreements ?? template).map((line) => line.replace(/^- /, "")), ...check];
}

function fitted(lines: readonly string[], characters: number): string {
  const text = (count: number): string => bullets(lines.slice(0, count));
  return text(largestFitting(lines.length, (count) => text(count).length <= characters));
}

export const standard: StyleDefinition = {
  outline: Object.values(SECTIONS),
  sections(scope) {
    const { project, folder, facts, docType, workspace } = scope;
    const { scan } = project;
    const budgets = budgetFor(
      scan.files.filter(({ path }) => isUnder(folder, path)),
      docType,
    ).section_budgets;
    const section = (key: keyof typeof SECTIONS, write: (room: number) => string, task?: string): SectionPlan => {
      const budget = budgets[SECTIONS[key].heading] ?? 0;
      return {
        ...SECTIONS[key],
        facts: write(budget * FACT_SHARE - FRAME_CHARACTERS / 2),
        isRequired: true,
        budget,
        task,
      };
    };
    const isRoot = docType === "monorepo_root";
    const opening = [
      section(
        "overview",
        (room) =>
          escapeMarkdown(
            describe(scan, folder, facts, room) ?? describeByLanguage(facts, isRoot ? "monorepo" : "project"),
          ),
        "If the line above does not say what the project is for, add one sentence that does. List no tools.",
      ),
      section(
        "folders",
        (room) => folderBullets(scan, folder, room, isRoot ? workspace.folders : []),
        "Give the role of each folder whose line leaves it unclear, and say what must not go there.",
      ),
    ];
    const closing = section(isRoot ? "rootAgreements" : "agreements", () => bullets(agreements(scope)));
    if (isRoot) return [...opening, closing];

    const shared = sharedNames(scan, folder)
      .filter(({ fan_in }) => fan_in >= 3)
      .slice(0, 6)
      .map((symbol) => `${symbolSpan(symbol, folder)} is used in ${plural(symbol.fan_in, "file")}.`);
    return [
      ...opening,
      section(
        "patterns",
        (room) => fitted([...extensionPoints(scan, folder), ...shared], room * 0.7),
        "Describe each pattern that you have seen in three places: what it is, where it lives, and how to follow it.",
      ),
      section(
        "conventions",
        (room) => fitted(namingConventions(scan, folder), room),
        "Add each rule that you have confirmed in ten files, with one example.",
      ),
      closing,
    ];
  },
};
