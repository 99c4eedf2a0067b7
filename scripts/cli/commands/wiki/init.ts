import { plural } from "../../../core/wording.ts";
import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Start a wiki in this folder",
  args: { "[PROFILE]": 'A name from "bearings wiki profiles", or your own profile\'s YAML file (default: generic)' },
  options: {
    config: { type: "string", value: "FILE", description: "Use this memex.config.json in place of the profile's" },
    missing: { type: "boolean", description: "In a wiki that exists, add only the files that it lacks" },
  },
  examples: ["bearings wiki init engineering-ops", "bearings wiki init --config .bearings/wiki-config.json"],
  async run({ args: [profile], options }) {
    const { INSTRUCTIONS, initWiki } = await import("../../../wiki/init.ts");
    const result = await initWiki(process.cwd(), { profile, ...options });
    const text = (): string[] => [
      `Wiki in ${result.root}/ (${result.profile}): ${plural(result.created.length, "file")} created, ${result.skipped.length} kept.`,
      ...(result.created.includes(INSTRUCTIONS) ? [`Created ${INSTRUCTIONS}, with a pointer to the wiki.`] : []),
      ...result.updated.map((file) => `Appended a pointer to ${file}.`),
      `${result.root}/README.md maps its folders. Add to it with /bearings:wiki-ingest or "bearings wiki new".`,
    ];
    return { result, text };
  },
});
