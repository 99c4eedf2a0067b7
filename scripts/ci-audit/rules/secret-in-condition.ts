import { conditionsIn, nodesOf, pathOf } from "../platforms/github/expressions.ts";
import { conditionsOf } from "../platforms/github/reader.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { placeIn } from "../source.ts";

export const secretInCondition: Rule = {
  id: "secret-in-condition",
  category: "B",
  severity: "high",
  platforms: GITHUB,
  title: "A condition reads the secrets context",
  description: "The secrets context is not available in an if, so GitHub rejects the whole workflow. Nothing leaks.",
  fix: "Put the test in the job's env, and use that variable in a step's if.",
  example: "env:\n  HAS_TOKEN: ${{ secrets.TOKEN != '' }}\nsteps:\n  - if: env.HAS_TOKEN == 'true'",
  *check(pipeline) {
    for (const condition of conditionsOf(pipeline.jobs)) {
      if (
        !conditionsIn(condition.text)
          .flatMap(nodesOf)
          .some((node) => pathOf(node) === "secrets")
      )
        continue;
      const at = placeIn(condition, Math.max(condition.text.search(/(?<![\w.'-])secrets\b/i), 0));
      yield { at, message: "An if cannot read secrets, so GitHub rejects this workflow." };
    }
  },
};
