import { stepsOf, usedName } from "../queries.ts";
import type { Rule } from "../rule.ts";

const SETUP_STEP = /setup|install|toolchain|golangci|goreleaser|^use\w+$|^\w+tool$/;

export const unpinnedTool: Rule = {
  id: "unpinned-tool",
  category: "C",
  severity: "low",
  platforms: ["github-actions", "azure-pipelines"],
  title: "A setup step asks for the latest version",
  description: "A new release of the tool changes the build, or breaks it, without a commit.",
  fix: "Name a version, or point the step at a version file.",
  *check(pipeline) {
    for (const { step } of stepsOf(pipeline).filter(({ step }) => SETUP_STEP.test(usedName(step)))) {
      for (const { name, value, at } of step.inputs) {
        if (/version(?:spec|toinstall)?$/i.test(name) && /^(?:latest|\*)$/i.test(value)) {
          yield { at, message: `${usedName(step)} installs whichever version is newest.` };
        }
      }
    }
  },
};
