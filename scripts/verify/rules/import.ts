import { existsSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { joinPath, parentOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { isDisowned, isPlaceholder } from "../document/cues.ts";
import { importsOf } from "../document/imports.ts";
import { rewritten, suggestPath } from "../suggest.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

/** In these editors `@name` mentions a file from anywhere in the project. */
const MENTIONS_ONLY = /\.(?:cursor|windsurf|cline)rules|\.cursor\/|\.github\//;

export const importRule: Rule = {
  id: "import",
  check: (document, repository) =>
    importsOf(document).map(({ text, offset, context }): Verdict => {
      const { files, history } = repository;
      const path = text.replaceAll("\\ ", " ");
      const isOutside = isAbsolute(document.path);
      if (isOutside && existsSync(resolve(dirname(document.path), path))) return ok(offset);
      const bases = isOutside ? [""] : [document.path, ...document.aliases].map(parentOf);
      const candidates = bases.map((base) => joinPath(base, path));
      if (candidates.some((full) => files.exists(full))) return ok(offset);
      if (MENTIONS_ONLY.test(document.path) && files.endingWith(joinPath(path)).length > 0) return ok(offset);

      const isPackage = repository
        .manifests()
        .some(({ dependencies }) => dependencies.some(({ name }) => `@${path}/`.startsWith(`${name}/`)));
      const isMadeUp = isPlaceholder(path) && !candidates.some((full) => history.had(full));
      if (isPackage || isMadeUp || isDisowned(context) || candidates.some((full) => files.mayBeAbsent(full)))
        return unknown(offset);
      const suggestion = suggestPath(joinPath(path), bases, repository);
      const newText = suggestion?.isCertain && rewritten(path, suggestion).replaceAll(" ", "\\ ");
      return {
        status: "stale",
        offset,
        evidence: `@${text}`,
        severity: "high",
        message: `${code(`@${text}`)} imports nothing: there is no ${code(candidates[0] ?? path)}.`,
        suggestion: suggestion?.path ?? null,
        edit: newText ? { start: offset, end: offset + text.length, text: newText } : undefined,
      };
    }),
};
