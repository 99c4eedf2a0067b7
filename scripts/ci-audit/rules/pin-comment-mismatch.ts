import { pinKey } from "../pins.ts";
import { actionOf, claimedTag } from "../platforms/github/actions.ts";
import { stepsOf } from "../queries.ts";
import { GITHUB, type Rule } from "../rule.ts";

export const pinCommentMismatch: Rule = {
  id: "pin-comment-mismatch",
  category: "E",
  severity: "medium",
  platforms: GITHUB,
  title: "A pinned commit is not the version in its comment",
  description: "Reviewers read the comment, but the commit is what runs. It may even come from a fork.",
  fix: "Find out which of the two is meant, and correct the other.",
  *check(pipeline, { live }) {
    for (const { step } of stepsOf(pipeline)) {
      const action = actionOf(step);
      const tag = action && claimedTag(action);
      const commit = tag && live.tags.get(pinKey({ repository: action.repository, ref: tag }));
      if (commit && commit !== action.ref.toLowerCase()) {
        yield {
          at: step.uses ?? step.at,
          message: `The tag ${tag} of ${action.repository} is ${commit}, not the commit pinned here.`,
        };
      }
    }
  },
};
