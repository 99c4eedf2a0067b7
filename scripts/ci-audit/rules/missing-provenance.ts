import { joinPath } from "../../core/paths.ts";
import { folderOf } from "../folders.ts";
import { type CommandSite, commandsOf, inputOf, triggerOf, variablesAt } from "../queries.ts";
import { isReleaseCommand } from "../roles.ts";
import type { Rule } from "../rule.ts";
import { get, textAt } from "../yaml/nodes.ts";

const PROVENANCE = /provenance["']?\s*[=: ]\s*["']?true|--provenance(?!=false)/i;
const OTHER_REGISTRY =
  /registry(?:-url)?["']?\s*[=: ]\s*["']?(?:https?:|\$)(?!\/\/registry\.(?:npmjs|yarnpkg))|\/packages\/npm/i;

export const missingProvenance: Rule = {
  id: "missing-provenance",
  category: "E",
  severity: "low",
  platforms: ["github-actions", "gitlab-ci"],
  title: "An npm package is published without provenance",
  description: "Users cannot check which commit and workflow built the package.",
  fix: "Use npm trusted publishing, or add --provenance and let the job ask for an OIDC token.",
  *check(pipeline, { files }) {
    for (const site of commandsOf(pipeline)) {
      const { job, command } = site;
      if (command.program !== "npm" || !isReleaseCommand(command) || job.isTemplate || mayHaveIdToken(site)) continue;
      const folder = folderOf(site) ?? "";
      const settings = [
        ...variablesAt(site).map(({ name, value }) => `${name}=${value}`),
        ...job.steps.flatMap((step) => [
          step.script?.body.text ?? "",
          `registry=${inputOf(step, "registry-url")?.value}`,
        ]),
        /"publishConfig"\s*:\s*\{[^}]*/.exec(files.text(joinPath(folder, "package.json")))?.[0] ?? "",
        files.text(joinPath(folder, ".npmrc")),
      ];
      if (settings.some((setting) => PROVENANCE.test(setting) || OTHER_REGISTRY.test(setting))) continue;
      yield { at: site.script.placeOf(command.shell), message: "npm publish runs without provenance." };
    }
  },
};

/** Trusted publishing adds provenance with no flag. A called workflow may be given the token by its caller. */
function mayHaveIdToken({ pipeline, job }: CommandSite): boolean {
  if (pipeline.platform === "gitlab-ci") return get(job.node, "id_tokens", "NPM_ID_TOKEN") !== undefined;
  const permissions = get(job.node, "permissions") ?? get(pipeline.root, "permissions");
  if (!permissions) return triggerOf(pipeline, "workflow_call") !== undefined;
  return textAt(permissions) === "write-all" || textAt(permissions, "id-token") === "write";
}
