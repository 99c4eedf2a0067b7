// A README for agents, in nine sections. Those with nothing to say are left out.

import { CONTEXT_LIMITS } from "../../../core/limits/context.ts";
import { isUnder, pathFrom } from "../../../core/paths.ts";
import { bullets, code, escapeMarkdown, paragraphs } from "../../../core/reporters/markdown.ts";
import { listed } from "../../../core/wording.ts";
import { describeLanguages } from "../../../scan/report.ts";
import { pipelineFiles, stricterInCi } from "../../facts/ci.ts";
import { commandLines } from "../../facts/commands/index.ts";
import { commitStyle } from "../../facts/commits.ts";
import { describe } from "../../facts/description.ts";
import { runtimeLines, variableLines } from "../../facts/environment.ts";
import { labelled } from "../../facts/inventory.ts";
import { landmines } from "../../facts/landmines.ts";
import { namingConventions } from "../../facts/naming.ts";
import { TOOL_SETTINGS } from "../../facts/settings.ts";
import { extensionPoints, folderSpan, layerBullets } from "../../facts/structure.ts";
import type { StyleDefinition } from "../scope.ts";

const SECTIONS = {
  overview: { id: "full-overview", heading: "## Project Overview" },
  architecture: { id: "full-architecture", heading: "## Architecture & Data Flow" },
  conventions: { id: "full-conventions", heading: "## Conventions & Patterns" },
  variables: { id: "full-variables", heading: "## Environment Variables" },
  setup: { id: "full-setup", heading: "## Setup Commands" },
  workflow: { id: "full-workflow", heading: "## Development Workflow" },
  testing: { id: "full-testing", heading: "## Testing Instructions" },
  style: { id: "full-style", heading: "## Code Style" },
  deployment: { id: "full-deployment", heading: "## Build and Deployment" },
};

export const full: StyleDefinition = {
  outline: Object.values(SECTIONS),
  async sections({ project, folder, facts, commands, workspace }) {
    const { scan } = project;
    const { tree } = scan.context;
    const isRoot = folder === "";
    const spans = (paths: readonly string[], most: number): string =>
      listed(
        paths.map((path) => code(pathFrom(folder, path))),
        most,
      );
    const description = describe(scan, folder, facts, 400);
    const overview = [
      ...labelled("Languages", describeLanguages(facts.languages, false)),
      ...labelled("Frameworks", listed(facts.frameworks, 8)),
      ...labelled(
        "Packages",
        isRoot
          ? listed(
              workspace.folders.map((home) => folderSpan(home)),
              15,
            )
          : "",
      ),
      ...labelled(
        "Entry points",
        spans(
          facts.entry_points.map(({ path }) => path),
          6,
        ),
      ),
    ];
    const conventions = [
      ...namingConventions(scan, folder),
      ...extensionPoints(scan, folder),
      ...(await landmines(project, folder, (path) => isUnder(folder, path))),
      ...(isRoot ? [commitStyle(project.root) ?? []].flat() : []),
    ];
    const testing = [
      ...commandLines(commands, "test"),
      ...labelled("Frameworks", listed(facts.tests.frameworks)),
      ...(isRoot ? stricterInCi(tree, commands) : []).map(({ text }) => `CI runs ${code(text)}`),
    ];
    const styleFiles = tree.paths.filter((path) => isUnder(folder, path) && TOOL_SETTINGS.test(pathFrom(folder, path)));
    const deployment = [
      ...commandLines(commands, "build"),
      ...labelled(facts.ci_systems.join(", "), isRoot ? spans(pipelineFiles(tree), 8) : ""),
      ...labelled("Docker", spans(facts.docker, 4)),
    ];
    return [
      {
        ...SECTIONS.overview,
        facts:
          paragraphs(description && escapeMarkdown(description), bullets(overview)) || "There is no source code yet.",
      },
      {
        ...SECTIONS.architecture,
        facts: bullets(layerBullets(scan, folder)),
        task: "Trace one typical request or command from its entry point to where its data ends up.",
      },
      {
        ...SECTIONS.conventions,
        facts: bullets(conventions),
        task: "Give the steps to add a feature: which files, in which order, and where it is registered.",
      },
      { ...SECTIONS.variables, facts: bullets(variableLines(scan, folder, CONTEXT_LIMITS.listItems)) },
      { ...SECTIONS.setup, facts: bullets([...runtimeLines(scan, folder), ...commandLines(commands, "install")]) },
      { ...SECTIONS.workflow, facts: bullets(commandLines(commands, "dev")) },
      { ...SECTIONS.testing, facts: bullets(testing) },
      {
        ...SECTIONS.style,
        facts: bullets([
          ...commandLines(commands, "lint", "typecheck", "format"),
          ...labelled("Settings", spans(styleFiles, 6)),
        ]),
      },
      { ...SECTIONS.deployment, facts: bullets(deployment) },
    ];
  },
};
