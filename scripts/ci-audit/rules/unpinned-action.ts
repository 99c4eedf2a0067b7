import { joinRepairs, type Repair, replacing } from "../fixes/repair.ts";
import { pinKey } from "../pins.ts";
import { actionOf, isCommit } from "../platforms/github/actions.ts";
import { stepsOf } from "../queries.ts";
import { stakesOf, weighted } from "../roles.ts";
import { GITHUB, type Hit, type Rule } from "../rule.ts";
import type { Text } from "../source.ts";
import { Scalar } from "../yaml/nodes.ts";

export const unpinnedAction: Rule = {
  id: "unpinned-action",
  category: "A",
  severity: "medium",
  platforms: GITHUB,
  title: "An action is not pinned to a commit",
  description:
    "Whoever controls the action's repository can move a tag or branch, and the new code runs with this job's secrets.",
  fix: "Pin it to a full commit SHA, with the version in a comment. --live or --pins makes this fixable.",
  *check(pipeline, { pins }): Iterable<Hit> {
    for (const { job, step } of stepsOf(pipeline)) {
      const action = actionOf(step);
      // The SLSA generator checks its own tag, and fails when called by commit.
      if (
        !action ||
        !step.uses ||
        isCommit(action.ref) ||
        action.name.startsWith("slsa-framework/slsa-github-generator")
      )
        continue;
      const message = `${step.uses.text} can be moved to other code.`;
      const commit = pins.get(pinKey(action));
      yield {
        at: step.uses,
        ...(/^(?:actions|github)\//.test(action.name)
          ? { message, severity: "low" }
          : weighted(message, stakesOf(pipeline, job))),
        fix: commit && `Pin it to ${commit}.`,
        example: `uses: ${step.uses.text.replace(/@.*/s, "")}@${commit ?? `<SHA_OF_${action.ref}>`} # ${action.ref}`,
        repair: commit ? pinning(step.uses, action.ref, commit) : undefined,
      };
    }
  },
};

function pinning(uses: Text, ref: string, commit: string): Repair | undefined {
  if (!(uses instanceof Scalar) || uses.isInFlow || uses.style === "block") return undefined;
  const start = uses.offsetOf(uses.text.lastIndexOf("@") + 1);
  return joinRepairs([replacing(start, start + ref.length, commit), replacing(uses.end, uses.end, ` # ${ref}`)]);
}
