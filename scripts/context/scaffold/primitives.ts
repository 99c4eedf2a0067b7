// The primitives: what is measured stands in blocks, and what people know stands under the same headings.

import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { bullets, code, escapeMarkdown } from "../../core/reporters/markdown.ts";
import { asRecord, dig } from "../../core/values.ts";
import { listed } from "../../core/wording.ts";
import { isEnvTemplate } from "../../scan/file-kinds.ts";
import { findModules } from "../../scan/modules.ts";
import { describeLanguages } from "../../scan/report.ts";
import type { DocumentPlan, SectionPlan } from "../documents/plan.ts";
import { pipelineFiles, stricterInCi } from "../facts/ci.ts";
import { commandLines, commandsOf } from "../facts/commands/index.ts";
import { commitStyle } from "../facts/commits.ts";
import { describe } from "../facts/description.ts";
import { runtimeLines, variableLines } from "../facts/environment.ts";
import { dependencyLine, labelled, moduleLine, runtimeDependencies } from "../facts/inventory.ts";
import { landmines } from "../facts/landmines.ts";
import { namingConventions } from "../facts/naming.ts";
import { toolSettings } from "../facts/settings.ts";
import { folderBullets, layerBullets, sharedNames } from "../facts/structure.ts";
import type { Project } from "../project.ts";
import { type Primitive, primitivePath } from "./names.ts";
import { scriptLines } from "./scripts.ts";
import { portLines, ROLES, roleLines } from "./stack.ts";

type Row = [title: string, facts: readonly string[] | string, task?: string];

function planOf(primitive: Primitive, title: string, rows: readonly Row[]): DocumentPlan {
  const sections = rows.map(([heading, facts, task]): SectionPlan => {
    const id = `scaffold-${heading.toLowerCase().replace(/\W+/g, "-")}`;
    return { id, heading: `## ${heading}`, facts: typeof facts === "string" ? facts : bullets(facts), task };
  });
  return { path: primitivePath(primitive), opening: `# ${title}`, sections };
}

function stack({ scan }: Project): DocumentPlan {
  const facts = scan.project();
  const { tree, manifests } = scan.context;
  const typescript = manifests.flatMap(({ dependencies }) => dependencies).find(({ name }) => name === "typescript");
  const runtime = [
    ...labelled("Languages", describeLanguages(facts.languages, false)),
    ...runtimeLines(scan),
    ...labelled("Package manager", facts.package_managers.join(", ")),
    ...labelled("Compiler", typescript && dependencyLine(typescript)),
  ];
  const data = [
    ...roleLines(scan, ROLES.backend),
    ...(tree.folders().has("supabase/functions") ? ["Edge functions: `supabase/functions/`"] : []),
  ];
  return planOf("stack", "Tech Stack", [
    ["Runtime", runtime, runtime.length === 0 ? "Record the stack that the user chose." : undefined],
    ["Frontend", roleLines(scan, ROLES.frontend)],
    ["Backend and Data", data],
    ["Test Tools", labelled("Frameworks", listed(facts.tests.frameworks))],
    ["MCP Servers", Object.keys(asRecord(tree.data(".mcp.json").mcpServers)).map(code)],
    [
      "Key Dependencies",
      runtimeDependencies(scan).slice(0, 15).map(dependencyLine),
      "Say what each dependency that an agent would not know is for.",
    ],
  ]);
}

function conventions({ root, scan }: Project): DocumentPlan {
  const { tree } = scan.context;
  const aliases = Object.keys(
    asRecord(dig(tree.data(tree.has("tsconfig.json") ? "tsconfig.json" : "jsconfig.json"), "compilerOptions", "paths")),
  );
  return planOf("conventions", "Coding Conventions", [
    ["Folders", folderBullets(scan, "", 1800)],
    [
      "Names and Imports",
      [...namingConventions(scan), ...labelled("Path aliases", listed(aliases.map(code), 8))],
      "Import order, and how components or modules export, where the code agrees.",
    ],
    ["Error Handling", "", "How errors are raised, passed on and shown, with one example."],
    ["Commit Style", [commitStyle(root) ?? []].flat()],
    [
      "Linting and Formatting",
      [
        ...commandLines(commandsOf(scan), "lint", "typecheck", "format"),
        ...labelled("Settings", listed(toolSettings(tree), 6)),
      ],
    ],
  ]);
}

async function localDev(project: Project): Promise<DocumentPlan> {
  const { scan } = project;
  const { tree } = scan.context;
  const commands = commandsOf(scan);
  const template = tree.paths.find((path) => isEnvTemplate(path) && !path.includes("/"));
  const start = [
    ...commandLines(commands, "install"),
    ...labelled("Settings", template && `start from ${code(template)}`),
    ...labelled(
      "Services",
      listed(
        scan
          .project()
          .docker.filter((path) => /compose/.test(path))
          .map(code),
        2,
      ),
    ),
    ...(tree.has("supabase/config.toml") ? ["Database: `supabase start`"] : []),
    ...commandLines(commands, "dev"),
    ...portLines(scan),
  ];
  const variables = variableLines(scan, "", CONTEXT_LIMITS.listItems);
  return planOf("local-dev", "Local Development", [
    ["Quick Start", start],
    [
      "Environment Variables",
      variables,
      variables.length > 0 ? "The purpose of each variable whose name does not say it. Never a value." : undefined,
    ],
    ["Scripts", await scriptLines(project, primitivePath("local-dev"))],
    [
      "Testing",
      [...commandLines(commands, "test"), ...stricterInCi(tree, commands).map(({ text }) => `CI runs ${code(text)}`)],
      "How to run a single test.",
    ],
    [
      "Deployment",
      [...commandLines(commands, "build"), ...labelled("Pipelines", listed(pipelineFiles(tree).map(code), 6))],
      "How a change reaches production, if the repository shows it.",
    ],
    [
      "Common Gotchas",
      await landmines(project, "", () => true),
      "What goes wrong for newcomers, from the manuals and the user.",
    ],
  ]);
}

function architecture({ scan }: Project): DocumentPlan {
  const [modules, names] = [findModules(scan), sharedNames(scan)];
  return planOf("architecture", "Architecture", [
    [
      "System Overview",
      escapeMarkdown(describe(scan, "", scan.project(), 300) ?? ""),
      "The main parts, in one to three sentences.",
    ],
    ["Module Map", modules.map((module) => moduleLine(module, names)), "What each module owns."],
    ["Data Flow", "", "Where input enters, where data is stored, and what sets off what."],
    ["Key Boundaries", layerBullets(scan, "", modules), "The seams that must hold."],
    ["Change With Care", "", "What looks as if it could be refactored, and cannot."],
  ]);
}

const glossary = (): DocumentPlan =>
  planOf("glossary", "Glossary", [
    ["Terms", "", "Each term that a newcomer would misread: what it means here, and where it appears."],
  ]);

export const PRIMITIVE_PLANS = { stack, conventions, "local-dev": localDev, architecture, glossary };
