import { joinPath } from "../core/paths.ts";
import type { Job } from "./model.ts";
import { type CommandSite, cached, inputOf, usedName } from "./queries.ts";
import { type Command, flagValue } from "./script.ts";

const WORKSPACE =
  /^\$(?:\{\{ *github\.workspace *\}\}|\{?(?:GITHUB_WORKSPACE|CI_PROJECT_DIR|BITBUCKET_CLONE_DIR|WORKSPACE)\}?|\((?:Build\.SourcesDirectory|System\.DefaultWorkingDirectory)\))/i;

/** From the repository's root. Undefined once we have lost track. */
type Folder = string | undefined;

function moved(from: Folder, to: string): Folder {
  const start = WORKSPACE.test(to) ? "" : from;
  const path = to.replace(WORKSPACE, ".").replaceAll("\\", "/");
  const folder = start === undefined || /^[/~-]|[$<%*]/.test(path) ? undefined : joinPath(start, path);
  return folder?.startsWith("..") ? undefined : folder;
}

function followFolders({ steps }: Job, sharesShell: boolean): Map<Command, Folder> {
  const folders = new Map<Command, Folder>();
  const isElsewhere = steps.some(
    (step) => usedName(step) === "actions/checkout" && (inputOf(step, "path") ?? inputOf(step, "repository")),
  );
  let folder: Folder = "";
  for (const step of isElsewhere ? [] : steps) {
    if (!sharesShell) folder = moved("", step.folder || ".");
    for (const command of step.script?.commands() ?? []) {
      folders.set(command, folder);
      if (/^(?:cd|pushd|popd|set-location)$/.test(command.program)) folder = moved(folder, command.args[0] ?? "-");
    }
  }
  return folders;
}

const inOneShell = cached((job: Job) => followFolders(job, true));
const inFreshShells = cached((job: Job) => followFolders(job, false));

/** The folder that an npm command works in. */
export function folderOf({ pipeline, job, command }: CommandSite): Folder {
  const sharesShell = pipeline.platform === "gitlab-ci" || pipeline.platform === "bitbucket";
  const folders = sharesShell ? inOneShell(job) : inFreshShells(job);
  return moved(folders.get(command), flagValue(command, "--prefix", "-C") ?? ".");
}
