import { columns } from "../../../core/reporters/terminal.ts";
import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "List the profiles that a wiki can start from, or print one's config",
  args: { "[PROFILE]": "The profile whose config to print" },
  examples: ["bearings wiki profiles", "bearings wiki profiles research-wiki"],
  async run({ args: [wanted] }) {
    const { loadProfile, profileNames, settingsOf } = await import("../../../wiki/profiles.ts");
    const profiles = (wanted ? [wanted] : profileNames())
      .map(loadProfile)
      .map((profile) => ({ name: profile.name, description: profile.description, config: settingsOf(profile) }));
    const text = (): string | string[] =>
      wanted
        ? JSON.stringify(profiles[0]?.config, null, 2)
        : columns(profiles.map(({ name, description }) => [name, description]));
    return { result: { profiles }, text };
  },
});
