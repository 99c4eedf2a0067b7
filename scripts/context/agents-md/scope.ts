import { groupBy } from "../../core/collections.ts";
import { UserError } from "../../core/errors.ts";
import { foldersUpFrom, joinPath, parentOf } from "../../core/paths.ts";
import { listed } from "../../core/wording.ts";
import { isExample, isFixture } from "../../scan/file-kinds.ts";
import type { ProjectFacts } from "../../scan/project/facts.ts";
import type { SectionPlan } from "../documents/plan.ts";
import { commandsOf, type ProjectCommand } from "../facts/commands/index.ts";
import type { Project } from "../project.ts";
import type { DocType } from "../sections/standard.ts";

export const STYLES = ["minimal", "standard", "full"] as const;
export type Style = (typeof STYLES)[number];

/** From this many packages with the same checks, the root says them once for all. */
const SHARED_BY = 3;

/** The part of the project that one AGENTS.md speaks for. */
export interface Scope {
  project: Project;
  /** "" for the root. */
  folder: string;
  path: string;
  docType: DocType;
  facts: ProjectFacts;
  commands: ProjectCommand[];
  workspace: Workspace;
  /** Instruction files in folders below, once this run is done. */
  nestedFiles: string[];
}

export interface StyleDefinition {
  /** Every section that the style can have, for taking it out again. */
  outline: Pick<SectionPlan, "id" | "heading">[];
  sections(scope: Scope): Promise<SectionPlan[]> | SectionPlan[];
}

export interface Workspace {
  /** The packages that deserve a document: not the root, fixtures or examples. Empty outside a monorepo. */
  folders: string[];
  /** The package that holds the path, or "". */
  homeOf(path: string): string;
  /** The checks that many packages have in common. */
  sharedChecks: ProjectCommand[];
}

export const isCheck = ({ purpose }: ProjectCommand): boolean =>
  purpose === "test" || purpose === "lint" || purpose === "typecheck";

export function workspaceOf({ scan }: Project): Workspace {
  const { is_monorepo, packages } = scan.monorepo();
  const folders = (is_monorepo ? packages : [])
    .map(({ path }) => path)
    .filter((path) => path !== "." && !isFixture(`${path}/`) && !isExample(`${path}/`));
  const checks = groupBy(
    folders.flatMap((folder) => commandsOf(scan, folder).filter(isCheck)),
    ({ command }) => command,
  );
  return {
    folders,
    homeOf: (path) => foldersUpFrom(parentOf(path)).find((folder) => folders.includes(folder)) ?? "",
    sharedChecks: [...checks.values()].filter((same) => same.length >= SHARED_BY).flatMap((same) => same.slice(0, 1)),
  };
}

/** The folder that `--package` names, by its path or its package's name. */
export function packageFolder({ scan, repository }: Project, given: string): string {
  const { packages } = scan.monorepo();
  const path = joinPath(packages.find(({ name }) => name === given)?.path ?? given.replaceAll("\\", "/"));
  if (repository.files.isFolder(path)) return path;
  const remedy =
    packages.length > 0
      ? `Choose from ${listed(
          packages.map((item) => item.path),
          8,
        )}`
      : "Name a folder inside the project";
  throw new UserError("is not a package of this project", { file: given, remedy });
}
