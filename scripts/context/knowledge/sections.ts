import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { bullets, code, escapeMarkdown, paragraphs } from "../../core/reporters/markdown.ts";
import { listed, plural } from "../../core/wording.ts";
import { findModules, productFiles } from "../../scan/modules.ts";
import { describeLanguages } from "../../scan/report.ts";
import type { SectionPlan } from "../documents/plan.ts";
import { commandLines, commandsOf } from "../facts/commands/index.ts";
import { describe } from "../facts/description.ts";
import { runtimeLines, variableLines } from "../facts/environment.ts";
import {
  abstractionLine,
  abstractionsOf,
  capped,
  dependencyLine,
  entryPointLines,
  labelled,
  moduleLine,
  routeLines,
  runtimeDependencies,
  subsection,
} from "../facts/inventory.ts";
import { namingConventions } from "../facts/naming.ts";
import { configFiles } from "../facts/settings.ts";
import { extensionPoints, layerBullets, sharedNames } from "../facts/structure.ts";
import type { Project } from "../project.ts";
import { DEPTHS, type Depth, type Dimension } from "./depths.ts";

export interface KnowledgeSection extends SectionPlan {
  dimension: Dimension;
}

export function knowledgeSections({ scan }: Project, depth: Depth): KnowledgeSection[] {
  const { items } = DEPTHS[depth];
  const facts = scan.project();
  const [modules, names, commands] = [findModules(scan, "", items), sharedNames(scan), commandsOf(scan)];
  const product = new Set(productFiles(scan).map(({ path }) => path));
  const keyFiles = scan
    .ranking()
    .files.filter(({ path, fan_in }) => fan_in > 0 && product.has(path))
    .sort((a, b) => b.fan_in - a.fan_in)
    .slice(0, items / 2);
  const inCycles = modules.filter(({ cycle }) => cycle.length > 0).map(({ path }) => code(`${path || "."}/`));
  const description = describe(scan, "", facts, 300);
  const identity = [
    ...labelled("Languages", describeLanguages(facts.languages)),
    ...labelled("Frameworks", listed(facts.frameworks, 8)),
    ...labelled("Package manager", facts.package_managers.join(", ")),
    ...labelled(
      "Packages",
      listed(
        scan.monorepo().packages.map(({ path }) => code(`${path}/`)),
        items,
      ),
    ),
    `Size: ${plural(scan.files.filter(({ role }) => role === "source").length, "source file")} and ${plural(facts.tests.files, "test file")}`,
  ];
  const section = (dimension: Dimension, title: string, parts: string[], task?: string): KnowledgeSection => {
    const text = paragraphs(...parts);
    // The ceiling is on the whole document's words.
    const budget = text.length + DEPTHS[depth].words * 8;
    return {
      id: `knowledge-${title.toLowerCase().replace(" ", "-")}`,
      heading: `## ${title}`,
      facts: text,
      dimension,
      task,
      budget,
    };
  };
  return [
    section("structure", "Identity", [description ? escapeMarkdown(description) : "", bullets(identity)]),
    section(
      "structure",
      "Structure",
      [
        subsection(
          "Module Map",
          modules.map((module) => moduleLine(module, names)),
        ),
        subsection("Entry Points", entryPointLines(scan, CONTEXT_LIMITS.listItems)),
        subsection(
          "Key Files",
          keyFiles.map(({ path, fan_in }) => `${code(path)}: used by ${plural(fan_in, "file")}`),
        ),
      ],
      "Module boundaries, the files that wire things together, and where the build's output goes.",
    ),
    section(
      "architecture",
      "Architecture",
      [
        subsection("Module Dependencies", [
          ...layerBullets(scan, "", modules),
          ...labelled("In an import cycle", listed(inCycles, 6)),
        ]),
      ],
      "Under ### Pattern, ### Data Flow and ### State Management: the dominant pattern, one request end to end, hidden coupling, and where state lives.",
    ),
    section(
      "architecture",
      "Tech Stack",
      [
        subsection("Key Dependencies", capped(runtimeDependencies(scan).map(dependencyLine), CONTEXT_LIMITS.listItems)),
        subsection("Infrastructure", [
          ...runtimeLines(scan),
          ...labelled("CI", facts.ci_systems.join(", ")),
          ...labelled("Docker", listed(facts.docker.map(code), 4)),
        ]),
      ],
      "What each dependency that is not obvious is used for, and where.",
    ),
    section(
      "conventions",
      "Conventions",
      [
        subsection("Naming", namingConventions(scan)),
        subsection("Patterns", extensionPoints(scan)),
        subsection("Testing", [
          ...commandLines(commands, "test", "lint", "typecheck"),
          ...labelled("Frameworks", listed(facts.tests.frameworks)),
        ]),
      ],
      "How errors, logging, validation, mocks and fixtures are done, each with an example.",
    ),
    section(
      "domain",
      "Domain Concepts",
      [
        subsection("Key Abstractions", abstractionsOf(scan, items).map(abstractionLine)),
        subsection("API Surface", routeLines(scan, items * 2)),
      ],
      "Under ### Glossary: the domain's terms, each with its type. Then states, commands, events and flags.",
    ),
    section(
      "domain",
      "Configuration",
      [
        subsection("Environment Variables", variableLines(scan, "", items * 2)),
        subsection("Config Files", capped(configFiles(scan).map(code), items)),
      ],
      "What each setting that is not obvious changes. Never a value.",
    ),
  ];
}
