import { flowsIn } from "../platforms/github/expressions.ts";
import { scriptsOf } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { groovyNames, isCredential, secretAmong } from "../taint.ts";

export const secretInScript: Rule = {
  id: "secret-in-script",
  category: "F",
  severity: "low",
  platforms: ["github-actions", "jenkins"],
  title: "A secret is pasted into a script",
  description: "The secret becomes part of a script file and of command lines, and any shell syntax in it is run.",
  fix: "Pass it through the step's env, and read it as a quoted variable.",
  *check(pipeline) {
    for (const site of scriptsOf(pipeline)) {
      const { script } = site;
      for (const placeholder of script.placeholders) {
        if (pipeline.platform === "github-actions") {
          const secret = secretAmong(flowsIn(script.textOf(placeholder)));
          if (secret) yield { at: script.placeOf(placeholder), message: `${secret} is pasted into the script.` };
          continue;
        }
        const credential = groovyNames(placeholder.expression).find((name) => isCredential(name, site));
        if (!credential) continue;
        yield {
          at: script.placeOf(placeholder),
          severity: "high",
          message: `Groovy pastes the credential ${credential} into the command, where process lists show it.`,
          fix: "Put the script in single quotes, or write \\$, so that the shell reads the variable.",
        };
      }
    }
  },
};
