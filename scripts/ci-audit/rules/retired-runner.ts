import type { Rule } from "../rule.ts";

const RETIRED =
  /^(?:ubuntu-(?:1[468]|20)\.04|windows-201[69]|vs201[57]-win201[26](?:r2)?|win1803|macos-(?:10\.1\d|1[1-3](?:\.0)?)(?:-(?:x?large|xl|arm64))?)$/i;

export const retiredRunner: Rule = {
  id: "retired-runner",
  category: "B",
  severity: "high",
  platforms: ["github-actions", "azure-pipelines"],
  title: "A hosted runner image has been retired",
  description: "No hosted runner has this label any more, so the job fails or waits until it times out.",
  fix: "Move to a current image, such as ubuntu-24.04, windows-2025 or macos-15.",
  example: "runs-on: ubuntu-24.04",
  *check(pipeline) {
    for (const { runners } of pipeline.jobs) {
      if (runners.some(({ text }) => text.toLowerCase() === "self-hosted")) continue;
      for (const at of runners) if (RETIRED.test(at.text)) yield { at, message: `${at.text} has been retired.` };
    }
  },
};
