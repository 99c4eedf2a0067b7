// What loads in every session holds only commands, traps and pointers.

import { isUnder, pathFrom } from "../../../core/paths.ts";
import { bullets, code, escapeMarkdown } from "../../../core/reporters/markdown.ts";
import { listed } from "../../../core/wording.ts";
import { stricterInCi } from "../../facts/ci.ts";
import { commandLines, commandsOf } from "../../facts/commands/index.ts";
import { commitStyle } from "../../facts/commits.ts";
import { describe } from "../../facts/description.ts";
import { landmines } from "../../facts/landmines.ts";
import { isCheck, type Scope, type StyleDefinition } from "../scope.ts";

const SECTIONS = {
  scope: { id: "minimal-scope", heading: null },
  commands: { id: "minimal-commands", heading: "## Non-discoverable commands" },
  landmines: { id: "minimal-landmines", heading: "## Landmines" },
  conventions: { id: "minimal-conventions", heading: "## Conventions not enforced by tooling" },
  constraints: { id: "minimal-constraints", heading: "## Task-specific constraints" },
  routing: { id: "minimal-routing", heading: "## Scope & routing" },
};

// With the headings and markers, these caps keep a new file within its 60 lines.
const MOST = { commands: 8, landmines: 7 };

/** These run whatever the folder that they are typed in defines. */
const RUNS_SCRIPT = /^(?:npm|pnpm|yarn|bun|composer|make|just|task) /;

function commandFacts({ folder, commands, workspace, project }: Scope): string[] {
  const isShared = ({ command }: { command: string }): boolean =>
    workspace.sharedChecks.some((shared) => shared.command === command);
  if (folder !== "") {
    const atRoot = commandsOf(project.scan);
    // A member that merely inherits the workspace's tools has no commands of its own.
    const isInherited = ({ command }: { command: string }): boolean =>
      !RUNS_SCRIPT.test(command) && atRoot.some((other) => other.command.startsWith(command));
    const isOwn = commands.filter(isCheck).some((command) => !isShared(command) && !isInherited(command));
    return isOwn ? commandLines(commands, "test", "lint", "typecheck") : [];
  }
  const inPackages = workspace.sharedChecks.map(({ command }) => code(command));
  return [
    ...commandLines(commands, "install", "test", "lint", "typecheck"),
    ...(inPackages.length > 0
      ? [`To check one package, run what it has of these in its folder: ${inPackages.slice(0, 6).join(", ")}`]
      : []),
    ...stricterInCi(project.scan.context.tree, commands).map(({ text }) => `CI runs ${code(text)}`),
  ].slice(0, MOST.commands);
}

function conventionFacts({ folder, project }: Scope): string[] {
  if (folder !== "") return [];
  const { tree } = project.scan.context;
  const isEnforced =
    project.scan.project().dependencies.dev.includes("@commitlint/cli") || tree.matching(/^\.?commitlint/).length > 0;
  return [
    !isEnforced && commitStyle(project.root),
    tree.has(".changeset/config.json") && "A change to a published package needs a file in `.changeset/`.",
  ].filter((line) => typeof line === "string");
}

function routingFacts({ nestedFiles, folder }: Scope): string[] {
  const files = nestedFiles.map((path) => code(pathFrom(folder, path)));
  return files.length > 0
    ? [`Before you work in one of these folders, read its own instructions: ${listed(files, 12)}.`]
    : [];
}

export const minimal: StyleDefinition = {
  outline: Object.values(SECTIONS),
  async sections(scope) {
    const { project, folder, facts, workspace } = scope;
    const description = describe(project.scan, folder, facts, 200, 1);
    const reach =
      folder === ""
        ? "These instructions apply to the whole repository."
        : "These instructions add to those at the repository's root.";
    // A file belongs to the document of the nearest package above it.
    const owns = (path: string): boolean => isUnder(folder, path) && workspace.homeOf(path).length <= folder.length;
    const traps = await landmines(project, folder, owns);
    return [
      { ...SECTIONS.scope, facts: description ? escapeMarkdown(description) : reach },
      {
        ...SECTIONS.commands,
        facts: bullets(commandFacts(scope)),
        task: "Add a command only if an agent would get it wrong: a required order, flag or service.",
      },
      {
        ...SECTIONS.landmines,
        facts: bullets(traps.slice(0, MOST.landmines)),
        task: "Name what looks safe and is not, and what happens then.",
      },
      {
        ...SECTIONS.conventions,
        facts: bullets(conventionFacts(scope)),
        task: "Add rules that reviewers ask for and no tool checks.",
      },
      { ...SECTIONS.constraints, facts: "", task: "Add rules of the form: when you change this, also do that." },
      { ...SECTIONS.routing, facts: bullets(routingFacts(scope)) },
    ];
  },
};
