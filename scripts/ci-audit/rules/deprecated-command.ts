import { allVariables, scriptsOf } from "../queries.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { contains } from "../script.ts";
import { isTrue } from "../yaml/nodes.ts";

const REPLACEMENTS: Record<string, string> = {
  "set-output": "GITHUB_OUTPUT",
  "save-state": "GITHUB_STATE",
  "set-env": "GITHUB_ENV",
  "add-path": "GITHUB_PATH",
};

export const deprecatedCommand: Rule = {
  id: "deprecated-command",
  category: "B",
  severity: "medium",
  platforms: GITHUB,
  title: "A deprecated workflow command",
  description:
    "set-env and add-path are switched off, and set-output and save-state are deprecated, because any logged text could issue them.",
  fix: "Remove the variable, and write to $GITHUB_ENV or $GITHUB_PATH.",
  example: 'run: echo "name=value" >> "$GITHUB_OUTPUT"',
  *check(pipeline) {
    for (const { name, value, at } of allVariables(pipeline)) {
      if (name === "ACTIONS_ALLOW_UNSECURE_COMMANDS" && isTrue(value)) {
        yield { at, severity: "high", message: "With this on, any text in the log can set variables for later steps." };
      }
    }
    for (const { script } of scriptsOf(pipeline)) {
      for (const { 0: whole, 1: name = "", index } of script.body.text.matchAll(
        /::(set-output|save-state|set-env|add-path)\b/g,
      )) {
        const span = { start: index, end: index + whole.length };
        const searches = script
          .commands()
          .filter(({ program }) => /^(?:e?grep|rg|sed|git)$/.test(program))
          .map(({ shell }) => shell);
        const isInOtherComment =
          script.shell === "other" && /(?:^|\n)\s*(?:\/\/|#).*$/.test(script.body.text.slice(0, index));
        if (isInOtherComment || [...script.parsed().comments, ...searches].some((outer) => contains(outer, span)))
          continue;
        yield {
          at: script.placeOf(span),
          message: `::${name} is deprecated.`,
          fix: `Append to the file $${REPLACEMENTS[name]} instead.`,
        };
      }
    }
  },
};
