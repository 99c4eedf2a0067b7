// Which values an outsider writes, and which are secret.
import { isSecretName } from "../core/secrets.ts";
import { type Flow, flowsIn, flowsOf, parseExpression } from "./platforms/github/expressions.ts";
import { type StepSite, variableAt } from "./queries.ts";

const COMMIT_FIELDS = ["message", "author.name", "author.email"];
const GITHUB_UNTRUSTED = [
  "github.head_ref",
  ...[
    ...["issue", "pull_request", "discussion"].flatMap((owner) => [`${owner}.title`, `${owner}.body`]),
    ...["comment", "review", "review_comment"].map((owner) => `${owner}.body`),
    ...["ref", "label", "repo.default_branch"].map((field) => `pull_request.head.${field}`),
    ...["head_commit", "commits.*", "workflow_run.head_commit"].flatMap((commit) =>
      COMMIT_FIELDS.map((field) => `${commit}.${field}`),
    ),
    "pages.*.page_name",
    "workflow_run.head_branch",
    "workflow_run.display_title",
  ].map((path) => `github.event.${path}`),
];

function isUntrustedPath({ path, isWhole }: Flow): boolean {
  return GITHUB_UNTRUSTED.some((known) => known === path || (isWhole && known.startsWith(`${path}.`)));
}

/** The paths that reach a GitHub expression's result, looking through `env.X` to what defines it. */
export function githubFlows(expression: string, site: StepSite): Flow[] {
  const parsed = parseExpression(expression);
  return parsed ? throughEnv(flowsOf(parsed), site) : [];
}

/** The same for what a shell variable was given by `env`. */
export function variableFlows(name: string, site: StepSite): Flow[] {
  return throughEnv([{ path: `env.${name.toLowerCase()}`, isWhole: false }], site);
}

function throughEnv(flows: Flow[], site: StepSite): Flow[] {
  const followed = new Set<string>();
  const all = [...flows];
  for (const { path } of all) {
    if (!path.startsWith("env.") || followed.has(path)) continue;
    followed.add(path);
    all.push(...flowsIn(variableAt(site, path.slice("env.".length))?.value ?? ""));
  }
  return all;
}

export function untrustedAmong(flows: readonly Flow[]): string | undefined {
  return flows.find(isUntrustedPath)?.path;
}

export function secretAmong(flows: readonly Flow[]): string | undefined {
  // Paths are in lower case, and GitHub shows the names of secrets in capitals.
  return flows.find(({ path }) => path.startsWith("secrets."))?.path.replace(/\..*/, (name) => name.toUpperCase());
}

/** The names whose text reaches the result of a Groovy expression, without `env.`. */
export function groovyNames(expression: string): string[] {
  const withoutStrings = expression.replace(/\[\s*["'](\w+)["']\s*\]/g, ".$1").replace(/'[^']*'|"[^"$]*"/g, "''");
  // In `a ? b : c` the first part is only tested.
  const result = withoutStrings.replace(/^[^?]*\?(?![:.])/, "");
  if (
    /[=!]=|=~|^!|\.(?:replaceAll|matches|contains|startsWith|endsWith|equals|length|size|hashCode|toInteger|toBoolean)\b|encode|escape|quote|sanitiz/i.test(
      result,
    )
  )
    return [];
  return [...result.matchAll(/(?<![\w.])(?:env\.)?((?:params\.)?[A-Za-z_]\w*)/g)].map((match) => match[1] ?? "");
}

/** Bound from Jenkins's store. `X = credentials(…)` also sets `X_PSW`, and the harmless `X_USR`. */
export function isCredential(name: string, site: StepSite): boolean {
  return [name, name.replace(/_PSW$/, "")].some((each) => variableAt(site, each)?.isCredential);
}

/** By its name, less the flags and paging cursors that only sound like one. */
export function soundsSecret(name: string): boolean {
  return (
    isSecretName(name) &&
    !/^(?:has|is|use|no|with|skip|need|require)s?[_-]|(?:next|page|continuation|cancel\w*|public_?key)[_-]?token$/i.test(
      name,
    )
  );
}
