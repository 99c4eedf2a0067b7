import { isRelease } from "../roles.ts";
import type { Rule } from "../rule.ts";

export const unpinnedImage: Rule = {
  id: "unpinned-image",
  category: "C",
  severity: "medium",
  title: "A container image is not pinned",
  description:
    "An image with no tag, or latest, changes without a commit, and so does what the job builds and tests with.",
  fix: "Name a version tag, or better a digest.",
  example: "image: <name>:<version>@sha256:<digest>",
  *check(pipeline) {
    for (const job of pipeline.jobs) {
      const stepImages = job.steps.flatMap(({ uses }) => (uses?.text.startsWith("docker://") ? [uses] : []));
      for (const at of [...job.images, ...stepImages]) {
        const image = at.text.trim().replace(/^docker:\/\//, "");
        if (image === "" || /[$@]|<<|\{\{/.test(image)) continue;
        // A colon before the last slash is a registry's port.
        const tag = /:([^/:]+)$/.exec(image)?.[1];
        if (tag === undefined) yield { at, message: `The image ${image} has no tag, so it means latest.` };
        else if (tag === "latest") yield { at, message: `The image ${image} changes with each push to it.` };
        else if (isRelease(job)) {
          yield {
            at,
            severity: "low",
            message: `The release job "${job.id}" uses ${image} by a tag, which can be moved.`,
            fix: "Add its digest.",
          };
        }
      }
    }
  },
};
