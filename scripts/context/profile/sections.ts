import { bullets, code, escapeMarkdown, fence, paragraphs, table } from "../../core/reporters/markdown.ts";
import { formatNumber, listed, plural } from "../../core/wording.ts";
import { findModules } from "../../scan/modules.ts";
import { describeLanguages } from "../../scan/report.ts";
import type { Scan } from "../../scan/scan.ts";
import type { SectionPlan } from "../documents/plan.ts";
import { commandLines, commandsOf } from "../facts/commands/index.ts";
import { describe, describeByLanguage } from "../facts/description.ts";
import { variableLines } from "../facts/environment.ts";
import {
  abstractionsOf,
  entryPointLines,
  labelled,
  moduleDiagram,
  routeLines,
  subsection,
} from "../facts/inventory.ts";
import { configFiles, toolSettings } from "../facts/settings.ts";
import { skillsOf } from "../facts/skills.ts";
import { folderSpan, symbolSpan } from "../facts/structure.ts";
import type { Project } from "../project.ts";
import { COMMUNITY_LABELS, type Community, NOT_KNOWN } from "./community.ts";
import { hasBannedWord } from "./gate.ts";
import { HEADINGS } from "./headings.ts";
import { maturityOf, trackOf } from "./maturity.ts";

const MOST_ABSTRACTIONS = 15;
const PROSE_CHARACTERS = 6000;

function identity(project: Project, community: Community): string {
  const facts = project.scan.project();
  const track = trackOf(project);
  const description = describe(project.scan, "", facts, 170, 1);
  const rows: [string, string | number | null | undefined][] = [
    ["Languages", describeLanguages(facts.languages)],
    ["Frameworks", listed(facts.frameworks, 8)],
    ["Package manager", facts.package_managers.join(", ")],
    ["Version", facts.version && escapeMarkdown(facts.version)],
    ["License", facts.license && escapeMarkdown(facts.license)],
    ["Dependencies", `${facts.dependencies.runtime.length} runtime, ${facts.dependencies.dev.length} dev`],
    ["First commit", track?.firstCommit],
    ["Contributors", track && formatNumber(track.contributors)],
    ["Releases", track && formatNumber(track.releases)],
    ["Maturity", track && maturityOf(track)],
    [COMMUNITY_LABELS.stars, community.stars],
    [COMMUNITY_LABELS.downloads, community.downloads],
    ["CI", facts.ci_systems.join(", ") || "none"],
    ["Tests", [plural(facts.tests.files, "file"), ...facts.tests.frameworks].join(", ")],
    ["Docker", facts.docker.length > 0 ? "yes" : "no"],
  ];
  // A project's own sales line does not pass the gate either.
  const summary = description && !hasBannedWord(description) ? escapeMarkdown(description) : describeByLanguage(facts);
  const map =
    project.scan.context.tree.has("docs/CODEBASE_MAP.md") && "The folders are described in `docs/CODEBASE_MAP.md`.";
  return paragraphs(
    `> ${summary}`,
    table(
      ["Fact", "Value"],
      rows.map(([label, value]) => [label, value || NOT_KNOWN]),
    ),
    map,
  );
}

function architecture(scan: Scan): string {
  const modules = findModules(scan);
  const layers = new Set(modules.map(({ layer }) => layer)).size;
  const inCycles = modules.filter(({ cycle }) => cycle.length > 0).length;
  const lines = modules.map(({ path, imports, files, isRemainder }) => {
    const used = imports.map(([other]) => folderSpan(other)).join(", ");
    return `**${folderSpan(path)}** (${isRemainder ? "the rest of it, " : ""}${plural(files.length, "file")}): imports [${used}]`;
  });
  const cycles = inCycles > 0 ? `; ${inCycles} of them are in an import cycle` : "";
  return paragraphs(
    `> ${plural(modules.length, "module")} in ${plural(layers, "layer")}, by their imports${cycles}.`,
    fence(moduleDiagram(modules), "mermaid"),
    bullets(lines),
  );
}

function abstractions(scan: Scan): string {
  const rows = abstractionsOf(scan, MOST_ABSTRACTIONS).map((item) => [
    symbolSpan(item),
    item.kind,
    item.members.length > 0 ? `${item.members.length}: ${listed(item.members.map(code), 4)}` : "",
    item.implementations.length > 0
      ? `${item.implementations.length}: ${listed(
          item.implementations.map((heir) => symbolSpan(heir)),
          2,
        )}`
      : "",
    item.fan_in,
  ]);
  if (rows.length === 0) return "";
  return paragraphs(
    "> Ranked by the number of files that use each, tests aside.",
    table(["Definition", "Kind", "Public methods", "Implementations", "Files using it"], rows),
  );
}

function conditional(scan: Scan): string {
  const found = scan.sections();
  if (found.length === 0) return "";
  const tables = found.map(({ name, weak, evidence }) =>
    paragraphs(
      `### ${name}`,
      weak && "Only a folder's name suggests it.",
      table(
        ["Sign", "Kind", "Seen in"],
        evidence
          .slice(0, 8)
          .map(({ value, kind, file }) => [
            code(kind === "folder" ? `${value}/` : value),
            kind,
            value === file ? "" : code(file),
          ]),
      ),
    ),
  );
  return paragraphs(`> The code shows signs of ${listed(found.map(({ name }) => name.toLowerCase()))}.`, ...tables);
}

function usage(scan: Scan): string {
  const facts = scan.project();
  const parts = [
    subsection("Interfaces", [...entryPointLines(scan, 10), ...routeLines(scan, 15)]),
    subsection("Configuration", [
      ...labelled("Files", listed(configFiles(scan).map(code), 8)),
      ...variableLines(scan, "", 15),
    ]),
    subsection("Deployment", [
      ...commandLines(commandsOf(scan), "install", "build", "dev"),
      ...labelled("Docker", listed(facts.docker.map(code), 4)),
    ]),
    subsection("Agent integration", [
      ...(facts.frameworks.includes("MCP SDK") ? ["It depends on an MCP SDK."] : []),
      ...labelled(
        "Skills",
        listed(
          skillsOf(scan.context.tree).map(({ name }) => code(name)),
          8,
        ),
      ),
    ]),
  ].filter(Boolean);
  return parts.length > 0 ? paragraphs("> How it is called, configured and run.", ...parts) : "";
}

function quality(scan: Scan): string {
  const { tests } = scan.project();
  const sources = scan.files.filter(({ role }) => role === "source");
  const withDebt = sources.filter(({ path }) => scan.context.files.get(path)?.has_debt_marks);
  const errors = sources.flatMap(({ path, symbols }) =>
    symbols
      .filter(({ name, kind }) => kind !== "function" && kind !== "method" && /(?:Error|Exception)$/.test(name))
      .map(({ name }) => ({ file: path, name })),
  );
  const lines = [
    ...labelled("Test frameworks", listed(tests.frameworks)),
    ...commandLines(commandsOf(scan), "test", "lint", "typecheck"),
    ...labelled("Tool settings", listed(toolSettings(scan.context.tree), 6)),
    ...labelled(
      "Error types",
      listed(
        errors.map((error) => symbolSpan(error)),
        3,
      ),
    ),
    `Source files with a TODO, FIXME or deprecation mark: ${withDebt.length}`,
  ];
  return paragraphs(
    `> ${plural(tests.files, "test file")} for ${plural(sources.length, "source file")}.`,
    bullets(lines),
  );
}

export function profileSections(project: Project, community: Community): SectionPlan[] {
  const { scan } = project;
  const detected = conditional(scan);
  const sections: [key: keyof typeof HEADINGS, facts: string, task: string | undefined][] = [
    [
      "identity",
      identity(project, community),
      "One quoted line of 30 words at most: what it is for, and when not to use it.",
    ],
    [
      "architecture",
      architecture(scan),
      "A table of layers, a sequence diagram of the main operation, and numbered flows.",
    ],
    [
      "abstractions",
      abstractions(scan),
      "For each definition in the table, one bullet: `file:Name`: its purpose in 15 words at most.",
    ],
    [
      "conditional",
      detected,
      detected
        ? "For each concern that is real, a short table of how it works. Say so where a sign misleads."
        : undefined,
    ],
    ["usage", usage(scan), "A minimal example of each interface, and what each way to deploy it needs."],
    ["performance", "", "A table of metric, value and source. Only what the code states."],
    ["security", "", "Key handling, authentication, data at rest, personal data and CORS, where they apply."],
    ["decisions", "", "Three to five, each with Problem, Choice, Alternatives, Trade-off and Evidence."],
    ["quality", quality(scan), "How errors, logging, tests and types are handled, each with an example."],
    ["recommendations", "", "Two or more, worst first, each with State, Problem, Fix and Effect."],
  ];
  return sections.map(([key, facts, task]) => ({
    id: `profile-${key}`,
    heading: HEADINGS[key],
    facts,
    task,
    budget: facts.length + PROSE_CHARACTERS,
  }));
}
