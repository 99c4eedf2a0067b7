import { targetFolder } from "../../core/paths.ts";
import { plural } from "../../core/wording.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";
import { APPLY, CHECK, contextOutcome, LINK } from "../context-options.ts";

export default defineCommand({
  summary: "Keep what pull requests, reviews and history teach, in REPO_CONTEXT.md",
  args: TARGET_FOLDER,
  options: {
    from: { type: "string", value: "FILE", description: 'A saved "gh pr list --json" array, in place of GitHub' },
    ack: { type: "boolean", description: "Mark the queue as read" },
    ...CHECK,
    ...LINK,
    ...APPLY,
  },
  failOn: "none",
  writesReports: true,
  examples: ["bearings repo-context", "bearings repo-context --apply .bearings/insights.json --ack"],
  async run({ args, options, out }) {
    const root = targetFolder(args[0]);
    const { openProject } = await import("../../context/project.ts");
    const { repoContext } = await import("../../context/repo-context/repo-context.ts");
    const result = await repoContext(await openProject(root), { ...options, out });
    const { queue, waiting, packets, acknowledged } = result;
    const progress = options.ack
      ? `Read in all: ${plural(acknowledged, "pull request")}`
      : `In the queue: ${plural(queue.length, "pull request")}`;
    const lines = [
      `${progress}${waiting > 0 ? `; ${waiting} more wait for the next run` : ""}.`,
      ...(options.ack ? [] : packets.map((path) => `  ${path}`)),
    ];
    return contextOutcome(result, "repo-context", result.written ? lines : []);
  },
});
