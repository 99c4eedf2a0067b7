import { joinPath } from "../core/paths.ts";
import { type CommandSite, commandsIn, inputOf, usedName } from "./queries.ts";
import { flagValue } from "./script.ts";

const WORKSPACE =
  /^\$(?:\{\{ *github\.workspace *\}\}|\{?(?:GITHUB_WORKSPACE|CI_PROJECT_DIR|BITBUCKET_CLONE_DIR|WORKSPACE)\}?|\((?:Build\.SourcesDirectory|System\.DefaultWorkingDirectory)\))/i;

/** The folder of the repository that an npm command works in. Undefined if that cannot be told. */
export function folderOf({ pipeline, job, step, script, command }: CommandSite): string | undefined {
  const isElsewhere = job.steps.some(
    (each) => usedName(each) === "actions/checkout" && (inputOf(each, "path") ?? inputOf(each, "repository")),
  );
  if (isElsewhere) return undefined;
  // There, all the lines of a job run in one shell.
  const sharesShell = pipeline.platform === "gitlab-ci" || pipeline.platform === "bitbucket";
  const earlier = [
    ...(sharesShell ? commandsIn(job.steps.slice(0, job.steps.indexOf(step))) : []),
    ...script.commands().filter(({ shell }) => shell.start < command.shell.start),
  ];
  const moves = earlier
    .filter(({ program }) => /^(?:cd|pushd|popd|set-location)$/.test(program))
    .map(({ args }) => args[0] ?? "-");
  let folder: string | undefined = "";
  for (const move of [step.folder || ".", ...moves, flagValue(command, "--prefix", "-C") ?? "."]) {
    const path = move.replace(WORKSPACE, ".").replaceAll("\\", "/");
    if (WORKSPACE.test(move)) folder = "";
    folder = folder === undefined || /^[/~-]|[$<%*]/.test(path) ? undefined : joinPath(folder, path);
  }
  return folder?.startsWith("..") ? undefined : folder;
}
