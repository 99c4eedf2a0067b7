// Which jobs are worth more to an attacker, and so weigh more.
import type { Severity } from "../core/findings.ts";
import type { Job, Pipeline, Step } from "./model.ts";
import { cached, commandsIn, inputOf, usedName } from "./queries.ts";
import type { Command } from "./script.ts";

/** Triggers that an outsider can cause, and that run with the repository's secrets. */
export function privilegedTriggers({ platform, triggers }: Pipeline): string[] {
  const names = platform === "github-actions" ? triggers.map(({ name }) => name) : [];
  return names.filter((name) => /^(?:pull_request_target|workflow_run|issue_comment|issues|discussion\w*)$/.test(name));
}

export function isPrivileged(pipeline: Pipeline): boolean {
  return privilegedTriggers(pipeline).length > 0;
}

/** Each program, and the words that make it publish. */
const RELEASE_COMMANDS: [program: RegExp, words: RegExp][] = [
  [/^(?:npm|pnpm|yarn|cargo)$/, /^(?!run |exec )(?:\S+ ){0,2}publish(?: |$)/],
  [/^(?:bun|deno|jsr|changeset|lerna|vsce|ovsx|poetry|uv|hatch|flit|pdm|maturin)$/, /^publish(?: |$)/],
  [/^(?:dart|flutter|mix|nx)$/, /^(?:pub |hex\.|release )publish(?: |$)/],
  [/^(?:gradlew?|sbt)$/, /(?:^|[ :+])publish(?:Plugins|Signed)?(?: |$)/],
  [/^(?:dotnet|pod)$/, /^(?:nuget|trunk) push\b/],
  [/^twine$/, /^upload\b/],
  [/^(?:gem|nuget|choco|helm)$/, /^push\b/],
  [/^(?:docker|podman|buildah)$/, /^(?:image )?push\b/],
  [/^mvnw?$/, /(?:^| )deploy(?: |$)/],
  [/^gh$/, /^release create\b/],
  [/^goreleaser$/, /^(?:$|release\b)/],
  [/^semantic-release$/, /^/],
];
const REHEARSAL = /^--(?:dry-?run(?:=true)?|snapshot|skip-publish|skip=.*publish.*|version|help)$/;

export function isReleaseCommand({ program, args }: Command): boolean {
  const words = RELEASE_COMMANDS.find(([name]) => name.test(program))?.[1];
  if (!words || args.some((arg) => REHEARSAL.test(arg))) return false;
  if (program === "docker" && args.includes("--push")) return true;
  return words.test(args.filter((arg) => !arg.startsWith("-")).join(" "));
}

const RELEASE_ACTIONS =
  /^(?:pypa\/gh-action-pypi-publish|js-devtools\/npm-publish|softprops\/action-gh-release|ncipollo\/release-action|actions\/create-release|rubygems\/release-gem|katyo\/publish-crates|haaleo\/publish-vscode-extension|atlassian\/(?:npm|pypi)-publish)$|semantic-release/;

function isReleaseAction(step: Step): boolean {
  const name = usedName(step);
  const input = (key: string): string => inputOf(step, key)?.value ?? "";
  if (name === "" || ["dry-run", "dry_run", "dryRun", "install-only"].map(input).includes("true")) return false;
  if (name === "docker/build-push-action") return input("push") === "true";
  if (name === "changesets/action") return input("publish") !== "";
  if (name !== "goreleaser/goreleaser-action") return RELEASE_ACTIONS.test(name);
  const args = input("args").split(/\s+/);
  return /^(?:$|release$|-)/.test(args[0] ?? "") && !args.some((arg) => REHEARSAL.test(arg));
}

export const releaseStepOf = cached((job: Job): Step | undefined =>
  job.steps.find((step) => isReleaseAction(step) || commandsIn([step]).some(isReleaseCommand)),
);

export function isRelease(job: Job): boolean {
  return releaseStepOf(job) !== undefined;
}

function wordsOf(name: string): string[] {
  return name.toLowerCase().split(/[^a-z]+/);
}

/** By whole words, so "product" and "pre-prod" are not. */
export function namesProduction(name: string): boolean {
  return wordsOf(name).some(
    (word, at, words) => /^prod(?:uction)?$/.test(word) && !/^(?:pre|non)$/.test(words[at - 1] ?? ""),
  );
}

export function isProduction({ isTemplate, environment, id, title }: Job): boolean {
  if (isTemplate) return false;
  return (
    /^prod(?:uction)?$/i.test(environment) ||
    [id, title].some((name) => namesProduction(name) && wordsOf(name).includes("deploy"))
  );
}

/** Why a medium finding is high here, in words that follow "in". Empty if it is not. */
export function stakesOf(pipeline: Pipeline, job: Job): string {
  const [trigger] = privilegedTriggers(pipeline);
  if (trigger) return `a workflow that outsiders can start through ${trigger}`;
  if (isRelease(job)) return `the release job "${job.id}"`;
  return isProduction(job) ? `the production job "${job.id}"` : "";
}

/** A finding's message and severity, raised where the stakes are high. */
export function weighted(message: string, stakes: string): { message: string; severity: Severity } {
  return stakes ? { message: `${message} This is in ${stakes}.`, severity: "high" } : { message, severity: "medium" };
}
