import { compareText, groupBy, unique } from "../core/collections.ts";
import { isEnvTemplate, isFixture, isSideCode } from "./file-kinds.ts";
import type { ProjectTree } from "./project-tree.ts";
import type { ScannedFile } from "./types.ts";

const AMBIENT =
  /^(?:(?:NODE|GITHUB|NPM|npm|RUNNER|CARGO|XDG|LC|GIT|SSH|PNPM|YARN|UV|PIP|RUST|DOCKER|JAVA|DOTNET|VITEST|JEST|PYTEST|CLAUDE|TERM)_\w*|PYTHON\w*|GO(?:OS|ARCH|PATH|FLAGS|PROXY|ROOT|BIN)|CI|HOME|PATH|PATHEXT|PWD|OLDPWD|USER|USERNAME|USERPROFILE|SHELL|TERM|COLORTERM|LANG|TZ|TMP|TEMP|TMPDIR|EDITOR|VISUAL|PAGER|APPDATA|LOCALAPPDATA|HOSTNAME|NO_COLOR|FORCE_COLOR|(?:WAYLAND_)?DISPLAY|COMSPEC|ComSpec|SYSTEMROOT|SystemRoot|WINDIR|PROGRAM(?:FILES|DATA)|Program(?:Files|Data)|BUNDLE_GEMFILE|OUT_DIR|VIRTUAL_ENV|ARGUMENTS|DEV|PROD|MODE|SSR|(?:HTTPS?|NO|ALL)_PROXY|(?:https?|no|all)_proxy)$/;

/** A variable that the shell, CI or another tool defines. */
export const isAmbientVariable = (name: string): boolean => AMBIENT.test(name);

/** The names in `.env.example` and its kin, each with a file that lists it. One that is commented out counts. */
export function envTemplateNames(tree: ProjectTree): Map<string, string> {
  const templates = tree.paths.filter((path) => isEnvTemplate(path) && !isFixture(path));
  return new Map(
    templates.flatMap((path) =>
      [...tree.text(path).matchAll(/^[ \t#]*(?:export +)?([A-Z_][A-Z0-9_]*)[ \t]*=/gm)].map(
        ([, name = ""]) => [name, path] as const,
      ),
    ),
  );
}

export interface Variable {
  name: string;
  files: string[];
}

/** What the project's own code reads, tests and examples aside. The most widely read come first. */
export function variablesRead(files: readonly ScannedFile[]): Variable[] {
  const reads = files
    .filter(({ role, path }) => (role === "source" || role === "config") && !isSideCode(path))
    .flatMap(({ path, env_reads }) => env_reads.map(({ name }) => ({ name, path })));
  return [...groupBy(reads, ({ name }) => name)]
    .map(([name, places]) => ({ name, files: unique(places.map(({ path }) => path)) }))
    .sort((a, b) => b.files.length - a.files.length || compareText(a.name, b.name));
}
