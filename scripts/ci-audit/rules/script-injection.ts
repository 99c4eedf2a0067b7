import { moveToEnv, moveToEnvByHand } from "../fixes/move-to-env.ts";
import type { Platform } from "../model.ts";
import { commandsOf, type ScriptSite, scriptsOf } from "../queries.ts";
import { privilegedTriggers } from "../roles.ts";
import type { Hit, Rule } from "../rule.ts";
import { githubFlows, groovyNames, untrustedAmong } from "../taint.ts";

/** What anyone who opens a pull request writes, and what mostly takes push access to write. */
const UNTRUSTED: Partial<Record<Platform, { byAnyone?: RegExp; byPushers?: RegExp }>> = {
  "azure-pipelines": {
    byAnyone: /^(?:Build\.SourceVersionMessage|System\.PullRequest\.SourceBranch)$/i,
    byPushers: /^Build\.SourceBranch(?:Name)?$/i,
  },
  circleci: { byPushers: /^pipeline\.git\.(?:branch|tag)$/ },
  jenkins: { byAnyone: /^CHANGE_(?:TITLE|BRANCH)$/, byPushers: /^(?:BRANCH|TAG)_NAME$/ },
  "gitlab-ci": { byAnyone: /^CI_(?:COMMIT_(?:MESSAGE|TITLE)|MERGE_REQUEST_(?:TITLE|DESCRIPTION))$/ },
  bitbucket: { byPushers: /^BITBUCKET_BRANCH$/ },
};

const FIXES: Partial<Record<Platform, string>> = {
  "azure-pipelines":
    'Read the environment variable instead, such as "$BUILD_SOURCEBRANCH", or map the value in the step\'s env.',
  circleci: 'Read "$CIRCLE_BRANCH" or "$CIRCLE_TAG" instead.',
  jenkins: "Put the script in single quotes, so that the shell reads the variable and Groovy does not.",
  "gitlab-ci": "Drop the eval, and pass the variable in double quotes.",
  bitbucket: "Drop the eval, and pass the variable in double quotes.",
};

export const scriptInjection: Rule = {
  id: "script-injection",
  category: "A",
  severity: "high",
  title: "Untrusted text is pasted into a script",
  description:
    "The platform pastes the value in before the shell runs, so a title or branch name such as $(…) runs as code.",
  fix: "Pass the value through the step's env, and read it as a quoted variable (process.env in github-script).",
  *check(pipeline) {
    const { platform } = pipeline;
    if (platform === "github-actions") yield* scriptsOf(pipeline).flatMap(inGithubScript);
    else if (platform === "gitlab-ci" || platform === "bitbucket") {
      for (const { script, command } of commandsOf(pipeline).filter(({ command }) => command.program === "eval")) {
        for (const variable of command.words.flatMap(({ expansions }) => expansions)) {
          for (const hit of judge(platform, variable.name, "is run by eval"))
            yield { ...hit, at: script.placeOf(variable) };
        }
      }
    } else {
      for (const { script } of scriptsOf(pipeline)) {
        for (const placeholder of script.placeholders) {
          const { expression } = placeholder;
          const names =
            platform === "jenkins" ? groovyNames(expression) : [expression.replace(/^variables(?:\.|\[')|'\]$/g, "")];
          for (const hit of names.flatMap((name) => judge(platform, name, "is pasted into the script"))) {
            yield { ...hit, at: script.placeOf(placeholder) };
          }
        }
      }
    }
  },
};

function judge(platform: Platform, name: string, what: string): Omit<Hit, "at">[] {
  const { byAnyone, byPushers } = UNTRUSTED[platform] ?? {};
  const fix = FIXES[platform];
  if (byAnyone?.test(name)) return [{ message: `${name} ${what}, so whoever writes it can run commands.`, fix }];
  if (!byPushers?.test(name)) return [];
  return [
    { message: `${name} ${what}, so whoever can name a branch or tag can run commands.`, fix, severity: "medium" },
  ];
}

function inGithubScript(site: ScriptSite): Hit[] {
  const [trigger] = privilegedTriggers(site.pipeline);
  return site.script.placeholders.flatMap((placeholder): Hit[] => {
    const path = untrustedAmong(githubFlows(placeholder.expression, site));
    if (!path) return [];
    const reach = trigger ? ` with this repository's secrets (the workflow runs on ${trigger})` : "";
    return [
      {
        at: site.script.placeOf(placeholder),
        severity: trigger ? "critical" : "high",
        message: `${path} is pasted into the script, so whoever writes it can run commands${reach}.`,
        repair: moveToEnv(site, placeholder),
        example: moveToEnvByHand(site, placeholder),
      },
    ];
  });
}
