import {
  callOf,
  conditionsIn,
  demands,
  pathOf,
  stringOf,
  type Test,
  testsOf,
} from "../platforms/github/expressions.ts";
import { conditionsOf } from "../platforms/github/reader.ts";
import { isPrivileged } from "../roles.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { placeIn } from "../source.ts";

const ACTOR = /^github\.(?:triggering_)?actor$/;

export const spoofableCondition: Rule = {
  id: "spoofable-condition",
  category: "A",
  severity: "high",
  platforms: GITHUB,
  title: "A condition can be fooled",
  description:
    "github.actor is whoever acted last, and an outsider can make a bot act on their pull request. contains() on a string matches any part of it.",
  fix: "Test github.event.pull_request.user.login, which is the author.",
  example: "if: github.event.pull_request.user.login == 'dependabot[bot]'",
  *check(pipeline) {
    for (const condition of conditionsOf(pipeline.jobs)) {
      const placeOf = (pattern: RegExp) => placeIn(condition, Math.max(condition.text.search(pattern), 0));
      for (const parsed of conditionsIn(condition.text)) {
        const tests = testsOf(parsed).filter(({ holds }) => holds);
        if (isPrivileged(pipeline) && tests.some(trustsBot) && !demands(parsed, checksAuthor)) {
          yield {
            at: placeOf(/actor['\]]*\s*==|\[bot\]/i),
            message: "The condition trusts github.actor to be a bot, which an outsider can arrange.",
          };
        }
        if (tests.some(matchesSubstring)) {
          yield {
            at: placeOf(/contains\(\s*'/i),
            message: "contains() searches a string here, so any part of that string passes as a ref or actor.",
            fix: 'Give it a list: contains(fromJSON(\'["a", "b"]\'), …).',
            example: 'if: contains(fromJSON(\'["refs/heads/main", "refs/heads/next"]\'), github.ref)',
          };
        }
      }
    }
  },
};

function trustsBot({ sides }: Test): boolean {
  return sides.some((side) => ACTOR.test(side)) && sides.some((side) => side.endsWith("[bot]'"));
}

function checksAuthor({ holds, sides }: Test): boolean {
  return (
    holds &&
    sides.length === 2 &&
    sides.some((side) => /pull_request\.user\.(?:login|id)$|head\.repo\.full_name$/.test(side))
  );
}

function matchesSubstring({ node }: Test): boolean {
  const call = callOf(node);
  const [haystack, needle] = call?.name === "contains" ? call.args : [];
  const path = needle ? pathOf(needle) : "";
  return (
    stringOf(haystack) !== undefined && (ACTOR.test(path) || /^github\.(?:ref|ref_name|head_ref|base_ref)$/.test(path))
  );
}
