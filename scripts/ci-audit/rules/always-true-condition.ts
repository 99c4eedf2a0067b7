import { replacing } from "../fixes/repair.ts";
import { conditionsOf } from "../platforms/github/reader.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { placeholdersIn } from "../script.ts";

export const alwaysTrueCondition: Rule = {
  id: "always-true-condition",
  category: "A",
  severity: "medium",
  platforms: GITHUB,
  title: "A condition is always true",
  description:
    "Anything outside the ${{ }} of an if, even a final line break, makes the whole a string, and a string is true.",
  fix: "Put the whole condition inside one ${{ }}, or drop the braces.",
  example: "if: github.event_name == 'push' && github.ref == 'refs/heads/main'",
  *check(pipeline) {
    for (const condition of conditionsOf(pipeline.jobs)) {
      const { text, source, offset } = condition;
      const [first] = placeholdersIn(text, "github-actions");
      const outside = first ? text.slice(0, first.start) + text.slice(first.end) : "";
      if (outside === "") continue;
      if (outside === "\n" && condition.style === "block" && !/^.\d?\+/.test(source.text.slice(offset, offset + 3))) {
        yield {
          at: condition,
          message: "The block leaves a line break after the ${{ }}, so the condition is always true.",
          fix: `Write ${source.text[offset]}- to drop the line break.`,
          repair: replacing(offset + 1, offset + 1, "-"),
        };
      } else yield { at: condition, message: "There is text outside the ${{ }}, so the condition is always true." };
    }
  },
};
