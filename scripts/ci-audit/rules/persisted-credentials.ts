import { adding } from "../fixes/repair.ts";
import type { Job } from "../model.ts";
import { commandsIn, inputOf, stepsOf, usedName } from "../queries.ts";
import type { Rule } from "../rule.ts";

const UPLOADS = /^(?:actions\/upload-(?:pages-)?artifact|publish|publish(?:build|pipeline)artifacts?)$/;
const PUSHING_ACTIONS = /auto-commit|add-and-commit|push-action$|^changesets\/|semantic-release|pages-deploy/;
const PUSHING_TOOLS = /^(?:semantic-release|release-it|lerna|gh-pages|mike|ghp-import)$/;

export const persistedCredentials: Rule = {
  id: "persisted-credentials",
  category: "A",
  severity: "low",
  platforms: ["github-actions", "azure-pipelines"],
  title: "The checkout keeps its token in a job that uploads artifacts",
  description: "The token stays on disk for later steps, and an artifact that takes in too much publishes it.",
  fix: "Set persist-credentials (persistCredentials on Azure) to false.",
  *check(pipeline) {
    const isGithub = pipeline.platform === "github-actions";
    for (const { job, step } of stepsOf(pipeline)) {
      if (usedName(step) !== (isGithub ? "actions/checkout" : "checkout")) continue;
      const setting = inputOf(step, isGithub ? "persist-credentials" : "persistCredentials");
      const keepsToken = setting ? setting.value.toLowerCase() === "true" : isGithub;
      if (!keepsToken || !job.steps.some((each) => UPLOADS.test(usedName(each))) || pushes(job)) continue;
      yield {
        at: setting?.at ?? step.uses ?? step.at,
        message: `The checkout keeps its token, and "${job.id}" uploads artifacts.`,
        // Someone who wrote `true` meant it.
        repair: setting ? undefined : adding(step.node, "with", "persist-credentials", "false"),
      };
    }
  },
};

function pushes({ steps }: Job): boolean {
  return (
    steps.some((step) => PUSHING_ACTIONS.test(usedName(step)) && !usedName(step).startsWith("docker/")) ||
    commandsIn(steps).some(
      ({ program, args }) =>
        (program === "git" && args.includes("push")) || PUSHING_TOOLS.test(program) || args.includes("gh-deploy"),
    )
  );
}
