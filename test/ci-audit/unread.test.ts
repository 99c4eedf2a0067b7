import { expect, test } from "vitest";
import { takeInventory } from "../../scripts/ci-audit/audit.ts";
import { makeProject } from "../support/project.ts";

const AZURE = "trigger: none\nsteps:\n  - script: make\n";

test("pipelines that no reader takes are named in a note, and other YAML is not", () => {
  const files = {
    ".buildkite/pipeline.yml": "steps: []\n",
    "azure-pipelines.yml": "extends:\n  template: build/used.yml\n",
    "build/pipelines/release.yml": AZURE,
    "build/settings.yml": "pool: 5\n",
    "build/used.yml": AZURE,
  };
  expect([...takeInventory(makeProject(files), Object.keys(files)).files.notes]).toEqual([
    expect.stringMatching(/not covered: \.buildkite\/pipeline\.yml\.$/),
    expect.stringMatching(/Azure.*: build\/pipelines\/release\.yml\.$/),
  ]);
});
