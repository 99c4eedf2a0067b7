import type { Rule } from "./rule.ts";

export const orphanQueueConsumer: Rule = {
  id: "orphan-queue-consumer",
  check({ writes, consumed, label }) {
    const write = writes.find(
      ({ kind, target, isSelfServed }) =>
        kind === "queue-publish" && !isSelfServed && !consumed.has(target) && !consumed.has("*"),
    );
    return (
      write && {
        severity: "high",
        site: write,
        message: `${label} publishes to ${write.target}, which nothing in this project consumes.`,
        fix: "Add its consumer, or list the path in .write-path-ignore if another service has it.",
      }
    );
  },
};

export const orphanQueuePublish: Rule = {
  id: "orphan-queue-publish",
  check({ entry, isPublished }) {
    const { type, route, isScheduled, isFedElsewhere, site } = entry;
    if (type !== "queue-consumer" || !route || route === "*" || isScheduled || isFedElsewhere || isPublished(route))
      return undefined;
    return {
      severity: "low",
      site,
      message: `${route} has a consumer, and nothing in this project publishes to it.`,
      fix: "Remove the consumer, unless another service feeds it.",
    };
  },
};
