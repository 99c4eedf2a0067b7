import { flowsIn } from "../platforms/github/expressions.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { placeholdersIn } from "../script.ts";
import { placeIn } from "../source.ts";
import { descendants, scalarAt, textAt } from "../yaml/nodes.ts";

export const allSecretsExposed: Rule = {
  id: "all-secrets-exposed",
  category: "F",
  severity: "medium",
  platforms: GITHUB,
  title: "Every secret is handed over at once",
  description:
    "The step or called workflow gets all the secrets of the repository and organisation, not the few that it needs.",
  fix: "Pass each secret that is needed by name.",
  example: "secrets:\n  NPM_TOKEN: ${{ secrets.NPM_TOKEN }}",
  *check(pipeline, { files }) {
    for (const node of /tojson/i.test(pipeline.source.text) ? descendants(pipeline.root) : []) {
      if (node.kind !== "scalar") continue;
      for (const { start, end } of placeholdersIn(node.text, "github-actions")) {
        if (flowsIn(node.text.slice(start, end)).some(({ path, isWhole }) => isWhole && path === "secrets")) {
          yield { at: placeIn(node, start), message: "toJSON(secrets) sends every secret to the runner." };
        }
      }
    }
    for (const { node } of pipeline.jobs) {
      const at = scalarAt(node, "secrets");
      const callee = /^\w[\w.-]*\/[\w.-]+/.exec(textAt(node, "uses"))?.[0];
      if (at?.text === "inherit" && callee && callee.toLowerCase() !== files.githubRepository()?.toLowerCase()) {
        yield { at, message: `Every secret is passed to a workflow in ${callee}.` };
      }
    }
  },
};
