import type { ProjectFiles } from "./files.ts";
import type { Step } from "./model.ts";
import { actionOf, versionNumbers } from "./platforms/github/actions.ts";
import { inputOf } from "./queries.ts";
import type { Place } from "./source.ts";

const isOn = (value: string): boolean => !/^(?:|false)$/i.test(value) && !value.includes("${{");

/** The place that makes a GitHub step restore a cache, if it is certain to. */
export function cacheRestoredBy(step: Step, files: ProjectFiles): Place | undefined {
  const action = actionOf(step);
  if (!action) return undefined;
  const unless = (...inputs: string[]): Place | undefined =>
    inputs.some((input) => (inputOf(step, input)?.value ?? "false") !== "false") ? undefined : step.uses;
  if (/^(?:actions\/cache(?:\/restore)?|swatinem\/rust-cache)$/.test(action.name)) return unless("lookup-only");
  if (action.name === "gradle/actions/setup-gradle") return unless("cache-disabled", "cache-write-only");
  const fromActions = inputOf(step, "cache-from");
  if (fromActions?.value.includes("type=gha")) return fromActions.at;
  if (!action.name.includes("setup")) return undefined;

  const setting = inputOf(step, "cache") ?? inputOf(step, "bundler-cache") ?? inputOf(step, "enable-cache");
  if (setting) return isOn(setting.value) ? setting.at : undefined;
  const [major] = versionNumbers(action);
  if (action.name === "actions/setup-go") return (major ?? 4) >= 4 ? step.uses : undefined;
  if (action.name !== "actions/setup-node" || (major ?? 0) < 5) return undefined;
  // Version 5 caches for whichever package manager package.json names, and later ones for npm only.
  const manager = /"packageManager"\s*:\s*"(\w+)/.exec(files.text("package.json"))?.[1];
  const isAutomatic = manager === "npm" || (major === 5 && manager !== undefined);
  return isAutomatic && isOn(inputOf(step, "package-manager-cache")?.value ?? "true") ? step.uses : undefined;
}
