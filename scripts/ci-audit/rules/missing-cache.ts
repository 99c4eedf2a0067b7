import { cacheRestoredBy } from "../caching.ts";
import type { Job, Pipeline } from "../model.ts";
import { realJobs, usedName } from "../queries.ts";
import { isRelease } from "../roles.ts";
import type { Project, Rule } from "../rule.ts";
import type { Command } from "../script.ts";
import { get, pairOf } from "../yaml/nodes.ts";

const INSTALL =
  /^(?:npm (?:ci|install|i)|pnpm (?:install|i)|yarn(?: install)?|(?:bundle|composer|poetry|pipenv) install|go mod download|pip3? install (?:.* )?(?:-r|-e) .*)(?: -.*)?$/;

export const missingCache: Rule = {
  id: "missing-cache",
  category: "D",
  severity: "info",
  platforms: ["github-actions", "gitlab-ci", "circleci"],
  title: "Dependencies are installed with no cache",
  description: "Every run downloads the same packages again.",
  fix: "Cache the package manager's folder, keyed on the lockfile.",
  *check(pipeline, project) {
    for (const job of realJobs(pipeline)) {
      const [at] = job.steps.flatMap(
        ({ script }) =>
          script
            ?.commands()
            .filter(installs)
            .map(({ shell }) => script.placeOf(shell)) ?? [],
      );
      if (at && !isRelease(job) && !mayCache(job, pipeline, project))
        yield { at, message: `"${job.id}" installs dependencies with no cache.` };
    }
  },
};

function installs({ program, args }: Command): boolean {
  return INSTALL.test([program, ...args].join(" ")) && !args.some((arg) => /^(?:-g|--global|-v|--version)$/.test(arg));
}

/** Local actions, orbs and unread templates may cache where we cannot see. */
function mayCache(job: Job, pipeline: Pipeline, { files }: Project): boolean {
  if (pipeline.platform === "gitlab-ci")
    return Boolean(pairOf(job.node, "cache") ?? (pipeline.includes.length > 0 && get(job.node, "extends")));
  if (pipeline.platform === "circleci") return job.steps.some((step) => /^restore_cache$|\//.test(usedName(step)));
  return job.steps.some(
    (step) =>
      /^[.$]\/|cache|setup-uv/.test(usedName(step)) ||
      step.inputs.some(({ name }) => name.includes("cache")) ||
      cacheRestoredBy(step, files),
  );
}
