import { findFrontMatter } from "../../core/formats/front-matter.ts";
import { parseYaml } from "../../core/formats/yaml.ts";
import { nameOf, parentOf } from "../../core/paths.ts";
import { asString, dig } from "../../core/values.ts";
import { oneLine, truncate } from "../../core/wording.ts";
import type { ProjectTree } from "../../scan/project-tree.ts";

export interface Skill {
  name: string;
  path: string;
  /** Its first sentence. */
  description: string;
}

/** The project's own skills. */
export function skillsOf(tree: ProjectTree): Skill[] {
  return tree.matching(/^\.(?:claude|agents)\/skills\/[^/]+\/SKILL\.md$/).map((path) => {
    const source = findFrontMatter(tree.text(path))?.source ?? "";
    // Skills' front matter is often not quite YAML.
    const parsed = asString(
      dig(
        tree.attempt(path, () => parseYaml(source, path)),
        "description",
      ),
    );
    const description = oneLine(parsed ?? /^description:(.*)/m.exec(source)?.[1] ?? "");
    return {
      name: nameOf(parentOf(path)),
      path,
      description: truncate(description.split(/(?<=\.) (?=[A-Z])/)[0] ?? "", 140),
    };
  });
}
