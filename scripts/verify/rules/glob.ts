import picomatch from "picomatch";
import { joinPath } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { isGlob, pathClaimsOf } from "../document/paths.ts";
import { anchorOf, basesOf, mayBeAnywhere } from "../locate.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

/** Brackets and parentheses are tried as written first, since route folders have them in their names. */
function matcher(globs: readonly string[]): (path: string) => boolean {
  const literal = globs.map((glob) => glob.replace(/[()[\]$+]/g, "\\$&"));
  // In `src/**.ts`, writers mean any depth.
  const deep = literal.map((glob) => glob.replace(/\*\*(?=[^/])/, "**/*"));
  return picomatch([...new Set([...literal, ...globs, ...deep])].filter(Boolean), { dot: true });
}

export const globRule: Rule = {
  id: "glob",
  check: (document, repository) =>
    pathClaimsOf(document, repository)
      .filter(({ path }) => isGlob(path))
      .map((claim): Verdict => {
        const { offset } = claim;
        const glob = joinPath(claim.path);
        const globs = [
          ...basesOf(claim, document).map((base) => joinPath(base, glob)),
          ...(mayBeAnywhere(claim) ? [`**/${glob}`] : []),
        ];
        if (repository.files.all().some(matcher(globs))) return ok(offset);
        // With no fixed folder, as in `*.snap`, it describes a kind of file and not a place.
        if (isGlob(glob.split("/")[0] ?? "")) return unknown(offset);
        const wasThere = (full: string): boolean => [...repository.history.deletions().keys()].some(matcher([full]));
        if (!anchorOf(claim, document, repository, wasThere)) return unknown(offset);
        const message = `${code(claim.path)} matches no file.`;
        return { status: "stale", offset, evidence: claim.written, severity: "medium", message, suggestion: null };
      }),
};
