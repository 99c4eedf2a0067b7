import { UserError } from "../core/errors.ts";
import { readText } from "../core/text.ts";
import type { ProjectTree } from "./project-tree.ts";

/** The walk follows git, which passes over these files in silence. A warning says why nothing was ignored. */
export function warnOfUnreadIgnoreFiles(tree: ProjectTree): void {
  for (const path of tree.named(".gitignore").filter((name) => tree.text(name) !== "")) {
    tree.attempt(path, () => {
      const { encoding, text } = readText(tree.absolute(path), { shownAs: path });
      if (encoding.startsWith("utf-16")) throw new UserError("is saved as UTF-16, which git cannot read");
      if (!text.includes("\n") && /\r./.test(text))
        throw new UserError("ends its lines with CR, which git cannot read");
    });
  }
}
