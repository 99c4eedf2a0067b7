import { memoize } from "../core/collections.ts";
import { git } from "../core/git.ts";
import { Html } from "../core/reporters/html.ts";
import { keptResult } from "../scan/kept-result.ts";
import type { ScannedContext, SurveySection } from "./section.ts";

const originOf = memoize((root: string) => git(root, ["config", "--get", "remote.origin.url"]));

/** For a section that depends only on the project's files and its origin: it runs again after one has changed. */
export function kept(section: SurveySection<ScannedContext>): SurveySection<ScannedContext> {
  return {
    ...section,
    async run(context) {
      const { bytes, keep } = keptResult(context.walk, `survey-${section.name}`, [
        context.scan.config,
        originOf(context.root),
      ]);
      if (bytes) {
        const { html, ...rest } = JSON.parse(bytes.toString());
        return { ...rest, html: html && new Html(html.markup) };
      }
      const result = await section.run(context);
      keep(JSON.stringify(result));
      return result;
    },
  };
}
