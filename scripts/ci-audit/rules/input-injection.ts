import type { Pipeline } from "../model.ts";
import { isWorkflow } from "../platforms/github/reader.ts";
import { type ScriptSite, scriptsOf, variableAt } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { githubFlows, groovyNames } from "../taint.ts";
import { get, pairsOf, textAt } from "../yaml/nodes.ts";

export const inputInjection: Rule = {
  id: "input-injection",
  category: "A",
  severity: "low",
  platforms: ["github-actions", "jenkins"],
  title: "A free-text input is pasted into a script",
  description: "Whoever can start the pipeline, or whatever a caller passes on, can run commands through the input.",
  fix: "Pass the input through the environment, and read it as a quoted shell variable.",
  *check(pipeline) {
    for (const site of scriptsOf(pipeline)) {
      for (const placeholder of site.script.placeholders) {
        const name = freeTextIn(placeholder.expression, site);
        if (name)
          yield {
            at: site.script.placeOf(placeholder),
            message: `${name} is free text, and is pasted into the script.`,
          };
      }
    }
  },
};

function freeTextIn(expression: string, site: ScriptSite): string | undefined {
  if (site.pipeline.platform === "jenkins") {
    return groovyNames(expression).find(
      (name) => name.startsWith("params.") && variableAt(site, name)?.value === "text",
    );
  }
  return githubFlows(expression, site).find(({ path }) => {
    const input = /^(?:github\.event\.)?inputs\.([^.]+)/.exec(path)?.[1];
    return input ? isFreeText(input, site.pipeline) : path.startsWith("github.event.client_payload");
  })?.path;
}

/** An input that nothing declares is always empty. */
function isFreeText(name: string, pipeline: Pipeline): boolean {
  const owners = isWorkflow(pipeline) ? pairsOf(get(pipeline.root, "on")).map(({ value }) => value) : [pipeline.root];
  return owners
    .flatMap((owner) => pairsOf(get(owner, "inputs")))
    .some(({ key, value }) => key.text.toLowerCase() === name && ["", "string"].includes(textAt(value, "type")));
}
