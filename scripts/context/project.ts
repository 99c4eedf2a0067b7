import { lazy } from "../core/collections.ts";
import { INSTRUCTION_FILE, OWN_DOCUMENT } from "../core/own-documents.ts";
import { nameOf } from "../core/paths.ts";
import type { CacheMode } from "../scan/collect.ts";
import { withoutMajorVersion } from "../scan/manifests/go.ts";
import { type Scan, scanProject } from "../scan/scan.ts";
import { openRepository, type Repository } from "../verify/repository/repository.ts";

const STATE_FILE = /^(?:\.context-coverage\.json|agent_artefacts\/repo_context\/state\.json)$/;

/** What every context document is made from. */
export interface Project {
  root: string;
  /** Without our own outputs, which must count in no total: or each run would change the next. */
  scan: Scan;
  /** With them, for checking claims. */
  repository: Repository;
  /** Whether bearings, or an agent's instructions, account for the path. */
  isOwn(path: string): boolean;
  /** The manifest's name, safe for a file. */
  fileName(): string;
}

function isOwnOutput(path: string, hasMarkers = false): boolean {
  return hasMarkers || INSTRUCTION_FILE.test(path) || OWN_DOCUMENT.test(path) || STATE_FILE.test(path);
}

export async function openProject(root: string, cache: CacheMode = "on"): Promise<Project> {
  return projectOf(await scanProject(root, { cache }));
}

export async function projectOf(whole: Scan): Promise<Project> {
  const scan = whole.without(isOwnOutput);
  const repository = await openRepository(whole.root, whole);
  const isOwn = (path: string): boolean => isOwnOutput(path, whole.context.files.get(path)?.is_ours);
  return {
    root: whole.root,
    scan,
    repository,
    isOwn,
    fileName: lazy(() => safeName(shortName(scan, scan.project().name))),
  };
}

/** A Go module goes by its last segment. */
export function shortName(scan: Scan, name: string): string {
  const isGoModule = scan.context.manifests.some((manifest) => manifest.ecosystem === "go" && manifest.name === name);
  return isGoModule ? nameOf(withoutMajorVersion(name)) : name;
}

/** `@a/b` is `a-b`. */
export function safeName(name: string): string {
  return (
    name
      .replace(/[^\p{L}\p{N}._-]+/gu, "-")
      .replace(/^[-.]+|[-.]+$/g, "")
      .slice(0, 100) || "project"
  );
}
