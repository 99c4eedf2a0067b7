import type { Draft } from "../../../core/findings.ts";
import { schemaFaults } from "../../../core/schemas.ts";
import type { WikiConfig } from "../../config.ts";
import { isAllowedTopLevel, namePattern } from "../../guards/placement.ts";
import { readConfigFile } from "../../wiki.ts";
import { type Rule, SEVERITY_OF } from "../rule.ts";

export const CONFIG_SCHEMA = "memex.config";

/** What is wrong with a config that parses. `settings` is the file as written. */
export function configFaults(settings: unknown, config: WikiConfig): string[] {
  const { filePattern, folderPattern } = config.naming;
  const unreachable = config.readmeRequired.filter((tree) => {
    const top = tree.split("/")[0] ?? "";
    return top !== "*" && !isAllowedTopLevel(config, top);
  });
  return [
    ...schemaFaults(CONFIG_SCHEMA, settings),
    ...unreachable.map((tree) => `the README tree ${tree} lies outside allowedTopLevel`),
    ...[filePattern, folderPattern]
      .filter((source) => source && !namePattern(source))
      .map((source) => `the naming pattern ${source} is not a regular expression`),
  ];
}

export const configRule: Rule = ({ wiki }) =>
  configFaults(readConfigFile(wiki), wiki.config).map(
    (fault): Draft => ({
      rule: "config",
      severity: SEVERITY_OF.config,
      file: wiki.configFile,
      line: null,
      evidence: fault,
      message: `In the config, ${fault}.`,
      fix: `Mend it; the plugin's schemas/${CONFIG_SCHEMA}.schema.json describes each key.`,
    }),
  );
