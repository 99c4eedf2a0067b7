import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { PLUGIN_ROOT } from "./cli.ts";
import { commit, runGit, scratchFolder } from "./project.ts";

/** What a clone of the work tree would hold, as a repository of its own, under a path with a space. */
export function freshClone() {
  const clone = scratchFolder("fresh clone ");
  const paths = runGit(PLUGIN_ROOT, "ls-files", "-co", "--exclude-standard", "-z").split("\0");
  for (const path of paths.filter((name) => name && existsSync(join(PLUGIN_ROOT, name))))
    cpSync(join(PLUGIN_ROOT, path), join(clone, path));
  runGit(clone, "init", "-q", "-b", "main");
  commit(clone);
  return clone;
}
