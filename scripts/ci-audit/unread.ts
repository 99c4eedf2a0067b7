// Pipelines that no reader takes. A score must not look as if it covered them.
import { listed } from "../core/wording.ts";
import { isVendored } from "../scan/file-kinds.ts";
import type { ProjectFiles } from "./files.ts";

const OTHER_PLATFORM =
  /^(?:(?:\.travis|\.drone|\.woodpecker|\.cirrus|\.?appveyor|cloudbuild|buildspec|codemagic|bitrise)|(?:\.buildkite|\.woodpecker|\.semaphore|\.(?:gitea|forgejo)\/workflows)\/[^/]+)\.ya?ml$/;
/** Azure lets a pipeline have any name. These folders are where such files are kept. */
const PIPELINE_FOLDER = /(?:^|\/)\.?(?:[\w-]*pipelines?|ci|eng|build|ado|azdo|devops)\/.*\.ya?ml$/i;

const looksLikeAzure = (text: string): boolean =>
  /^(?:trigger|pr|pool|schedules):/m.test(text) &&
  /^(?:steps|jobs|stages|extends):/m.test(text) &&
  !/^kind:/m.test(text);

export function notesOnUnread(files: ProjectFiles, read: ReadonlySet<string>): string[] {
  const paths = files.paths.filter((path) => !read.has(path) && !isVendored(path));
  const others = paths.filter((path) => OTHER_PLATFORM.test(path));
  const azure = paths.filter(
    (path) => PIPELINE_FOLDER.test(path) && !OTHER_PLATFORM.test(path) && looksLikeAzure(files.peek(path)),
  );
  return [
    others.length > 0 && `Not audited, as their platform is not covered: ${listed(others, 3)}.`,
    azure.length > 0 && `Not audited, as Azure pipelines are found by their names or folders: ${listed(azure, 3)}.`,
  ].filter((note) => note !== false);
}
