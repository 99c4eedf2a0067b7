import type { ProjectTree } from "../../../scan/project-tree.ts";
import { pipelineFiles } from "../ci.ts";

const TASKS_AND_GUIDES =
  /^(?:[^/]+\/)?(?:(?:GNU)?makefile|justfile|taskfile\.ya?ml|\.pre-commit-config\.yaml|lefthook\.yml|tox\.ini|noxfile\.py|(?:contributing|develop\w*|hacking)\.(?:md|rst))$|^(?:readme\.md|package\.json|build\.(?:sh|ps1))$|^(?:scripts?|ci|hack|\.husky|\.githooks)\/[^/.]+(?:\.(?:sh|ps1))?$/i;

const known = new WeakMap<ProjectTree, string>();

/** All that says which tools the project runs, as one text. Every package of a workspace asks for it. */
export function toolEvidence(tree: ProjectTree): string {
  const text =
    known.get(tree) ??
    [...pipelineFiles(tree), ...tree.matching(TASKS_AND_GUIDES)]
      .map((path) => tree.text(path).replace(/^[ \t]*#.*/gm, ""))
      .join("\n");
  known.set(tree, text);
  return text;
}
