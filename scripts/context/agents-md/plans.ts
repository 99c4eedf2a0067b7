// Which AGENTS.md files a run keeps, and the plan of each.

import { isUnder, joinPath, nameOf, parentOf } from "../../core/paths.ts";
import { escapeMarkdown } from "../../core/reporters/markdown.ts";
import { findDocuments } from "../../verify/discover.ts";
import type { DocumentPlan } from "../documents/plan.ts";
import { readDocumentText } from "../documents/save.ts";
import { layoutOf } from "../documents/splice.ts";
import { commandsOf } from "../facts/commands/index.ts";
import { factsOf } from "../facts/description.ts";
import { type Project, shortName } from "../project.ts";
import type { DocType } from "../sections/standard.ts";
import {
  packageFolder,
  type Scope,
  STYLES,
  type Style,
  type StyleDefinition,
  type Workspace,
  workspaceOf,
} from "./scope.ts";
import { full } from "./styles/full.ts";
import { minimal } from "./styles/minimal.ts";
import { OWN_AGREEMENTS, ROOT_AGREEMENTS, standard } from "./styles/standard.ts";

const DEFINITIONS: Record<Style, StyleDefinition> = { minimal, standard, full };

export interface Selection {
  style?: Style;
  mode?: "all" | "root";
  package?: string;
  docType?: DocType;
}

export interface AgentsPlan extends DocumentPlan {
  folder: string;
  style: Style;
  docType: DocType;
  /** The kind of document that the project calls for, where the existing one is of the other kind. */
  wantedDocType?: DocType;
  isNew: boolean;
  hasBlocks: boolean;
}

/** How an existing document was made: its first marker says, or else its headings. */
function readMaking(text: string, path: string): { style?: Style; docType?: DocType; hasBlocks: boolean } {
  const { blocks, sections } = layoutOf(text, path);
  const has = ({ id, heading }: { id: string; heading: string }): boolean =>
    blocks.some((block) => block.id === id) || sections.some(({ title }) => title === heading);
  const marked = blocks.map(({ id }) => STYLES.find((style) => id.startsWith(`${style}-`))).find(Boolean);
  const docType = has(OWN_AGREEMENTS) ? "single_repo" : has(ROOT_AGREEMENTS) ? "monorepo_root" : undefined;
  return { style: marked ?? (docType && "standard"), docType, hasBlocks: marked !== undefined };
}

interface Setting {
  project: Project;
  workspace: Workspace;
  selection: Selection;
  /** For a document that has no style yet. */
  fallbackStyle: Style;
  instructionFiles: string[];
}

async function planFor(
  folder: string,
  { project, workspace, selection, fallbackStyle, instructionFiles }: Setting,
): Promise<AgentsPlan> {
  const { scan } = project;
  const path = folder === "" ? rootPath(project) : joinPath(folder, "AGENTS.md");
  const before = readDocumentText(project.root, path);
  const making = readMaking(before ?? "", path);
  const style = selection.style ?? making.style ?? fallbackStyle;
  const called: DocType = folder === "" && scan.monorepo().is_monorepo ? "monorepo_root" : "single_repo";
  const docType = (folder === "" ? selection.docType : undefined) ?? making.docType ?? called;
  const facts = factsOf(scan, folder);
  const nestedFiles = instructionFiles.filter(
    (file) => file !== path && parentOf(file) !== folder && isUnder(folder, file),
  );
  const scope: Scope = {
    project,
    folder,
    path,
    docType,
    facts,
    commands: commandsOf(scan, folder),
    workspace,
    nestedFiles,
  };
  const sections = await DEFINITIONS[style].sections(scope);
  const retired = Object.values(DEFINITIONS)
    .flatMap(({ outline }) => outline)
    .filter(({ id }) => !sections.some((section) => section.id === id));
  const wantedDocType = style === "standard" && docType !== called && !selection.docType ? called : undefined;
  const opening = `# ${escapeMarkdown(shortName(scan, facts.name))}`;
  return {
    path,
    opening,
    sections,
    retired,
    folder,
    style,
    docType,
    wantedDocType,
    isNew: before === null,
    hasBlocks: making.hasBlocks,
  };
}

function rootPath({ scan }: Project): string {
  return joinPath(scan.config.agents_md_path.replaceAll("\\", "/"));
}

/** In the minimal style, a package that has nothing of its own to say gets no file. */
const isWorthWriting = ({ style, hasBlocks, sections }: AgentsPlan): boolean =>
  style !== "minimal" ||
  hasBlocks ||
  sections.some(({ heading, facts }) => heading !== null && facts !== "" && !heading.includes("routing"));

/** The root's plan comes first, if the selection has it. */
export async function planDocuments(project: Project, selection: Selection): Promise<AgentsPlan[]> {
  const found = findDocuments(project.repository).flatMap(({ path, aliases }) => [path, ...aliases]);
  const inFolders = found.filter((path) => /(?:^|\/)(?:AGENTS|CLAUDE)\.md$/.test(path) && !/(?:^|\/)\./.test(path));
  const oneInEach = (paths: string[]): string[] =>
    [...new Set(paths)]
      .filter((path) => nameOf(path) === "AGENTS.md" || !paths.includes(joinPath(parentOf(path), "AGENTS.md")))
      .sort();
  const rootStyle = readMaking(readDocumentText(project.root, rootPath(project)) ?? "", rootPath(project)).style;
  const workspace = workspaceOf(project);
  const setting = {
    project,
    workspace,
    selection,
    fallbackStyle: rootStyle ?? "minimal",
    instructionFiles: oneInEach(inFolders),
  } satisfies Setting;
  if (selection.package !== undefined) return [await planFor(packageFolder(project, selection.package), setting)];

  const folders = selection.mode === "root" ? [] : workspace.folders;
  const planAll = async (given: Setting): Promise<AgentsPlan[]> =>
    (await Promise.all(folders.map((folder) => planFor(folder, given)))).filter(isWorthWriting);
  // Documents point to those below them, so which ones there will be is settled first.
  const first = await planAll(setting);
  const settled = { ...setting, instructionFiles: oneInEach([...inFolders, ...first.map(({ path }) => path)]) };
  const isNested = first.some(({ folder }) => workspace.homeOf(folder) !== "");
  return [await planFor("", settled), ...(isNested ? await planAll(settled) : first)];
}
