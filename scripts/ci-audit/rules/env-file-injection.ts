import type { Step } from "../model.ts";
import { commandsOf, type ScriptSite, usedName } from "../queries.ts";
import { isPrivileged } from "../roles.ts";
import { GITHUB, type Rule } from "../rule.ts";
import { type Command, contains, outputFile, placeholdersIn } from "../script.ts";
import { githubFlows, untrustedAmong, variableFlows } from "../taint.ts";

const ENV_FILE = /GITHUB_(?:ENV|PATH)\b/;
const ARTIFACT = "a downloaded artifact";

export const envFileInjection: Rule = {
  id: "env-file-injection",
  category: "A",
  severity: "high",
  platforms: GITHUB,
  title: "Untrusted text is written to the environment file",
  description:
    "A line break in the value sets any variable, such as BASH_ENV or LD_PRELOAD, for the steps that follow.",
  fix: "Check the value against a strict pattern first, or pass it as a step output.",
  example: 'run: |\n  number=$(tr -cd \'0-9\' < number.txt)\n  echo "number=$number" >> "$GITHUB_OUTPUT"',
  *check(pipeline) {
    if (!isPrivileged(pipeline)) return;
    const tainted = new Map<Step, Map<string, string>>();
    for (const site of commandsOf(pipeline)) {
      const { step, script, command } = site;
      const variables = tainted.get(step) ?? new Map<string, string>();
      tainted.set(step, variables);
      for (const { name, word } of command.shell.assignments)
        variables.set(name, originOf(script.textOf(word), site, variables) ?? "");
      const file = ENV_FILE.exec(
        outputFile(command) ?? (/^(?:tee|out-file|add-content)$/.test(command.program) ? command.args.join() : ""),
      )?.[0];
      if (!file) continue;
      const origin = originOf(writtenText(site, command), site, variables);
      if (origin)
        yield {
          at: script.placeOf(command.shell),
          message: `Text from ${origin} is written to $${file} in a privileged workflow.`,
        };
    }
  },
};

/** The command with all that feeds it: the pipe before it, and its here-document. */
function writtenText({ script }: ScriptSite, { shell }: Command): string {
  let first = shell;
  for (const other of script.parsed().commands.toReversed()) if (other.pipedTo === first) first = other;
  const bodies = shell.redirects.flatMap(({ hereDocument }) => hereDocument ?? []);
  const whole = { start: first.start, end: shell.end };
  return [whole, ...bodies.filter((body) => !contains(whole, body))].map((span) => script.textOf(span)).join("\n");
}

function originOf(text: string, site: ScriptSite, variables: ReadonlyMap<string, string>): string | undefined {
  const pasted = untrustedAmong(
    placeholdersIn(text, "github-actions").flatMap(({ expression }) => githubFlows(expression, site)),
  );
  if (pasted) return pasted;
  // These leave no line break, or no text at all.
  if (/\|\s*(?:tr -c?d|wc|sha\d+sum|md5sum|head -n? ?1\b|grep -o)|\btr -cd\b/.test(text)) return undefined;
  for (const [, name = ""] of text.matchAll(/\$\{?(?:env:)?(\w+)/g)) {
    const origin = variables.get(name) ?? untrustedAmong(variableFlows(name, site));
    if (origin) return origin;
  }
  const readsFile =
    /(?:^|[(`]) ?(?:(?:cat|head|tail|Get-Content) +[^<>\s]|< ?[^<]|jq [^|)]*\.json)/.test(text) &&
    !text.includes("GITHUB_EVENT_PATH");
  return readsFile && hasDownloaded(site) ? ARTIFACT : undefined;
}

function hasDownloaded({ job, step }: ScriptSite): boolean {
  return job.steps
    .slice(0, job.steps.indexOf(step) + 1)
    .some(
      (each) =>
        usedName(each).includes("download-artifact") ||
        /gh run download|downloadArtifact/.test(each.script?.body.text ?? ""),
    );
}
