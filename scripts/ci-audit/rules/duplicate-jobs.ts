import { oneLine } from "../../core/wording.ts";
import type { Step } from "../model.ts";
import type { Rule } from "../rule.ts";
import { lineOf, type Place } from "../source.ts";

const RUN_LENGTH = 4;

export const duplicateJobs: Rule = {
  id: "duplicate-jobs",
  category: "D",
  severity: "info",
  title: "The same steps are written in several files",
  description: "Copies drift apart, and a fix to one misses the others.",
  fix: "Move the steps to a composite action, template, command or shared library.",
  *checkProject({ pipelines }) {
    const firstSeen = new Map<string, Place>();
    for (const { jobs } of pipelines) {
      for (const job of jobs) {
        const signatures = job.steps.map(signatureOf);
        let original: Place | undefined;
        for (let from = 0; from + RUN_LENGTH <= job.steps.length; from++) {
          const steps = job.steps.slice(from, from + RUN_LENGTH);
          // Steps from another file are shared by reference, which is the cure.
          if (!steps[0] || steps.some(({ at }) => at.source !== job.at.source)) continue;
          const key = signatures.slice(from, from + RUN_LENGTH).join("\0");
          const seen = firstSeen.get(key);
          if (!seen) firstSeen.set(key, steps[0].at);
          else if (seen.source !== job.at.source) original ??= seen;
        }
        if (original)
          yield {
            at: job.at,
            message: `"${job.id}" repeats ${RUN_LENGTH} or more steps of ${original.source.path}:${lineOf(original)}.`,
          };
      }
    }
  },
};

function signatureOf({ uses, inputs, script }: Step): string {
  return oneLine([uses?.text, ...inputs.map(({ name, value }) => `${name}=${value}`), script?.body.text].join(" "));
}
