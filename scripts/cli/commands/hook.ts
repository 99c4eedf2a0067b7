import { UserError } from "../../core/errors.ts";
import { defineCommand } from "../command.ts";

// The launcher sends `hook` to a small bundle of its own. This entry gives it a place in the help.
export default defineCommand({
  summary: "Answer a Claude Code hook event, read as JSON from stdin",
  args: { EVENT: "The event's name, such as SessionStart" },
  examples: ["bearings hook SessionStart"],
  run() {
    throw new UserError("hooks run through the launcher", { remedy: "Run bin/bearings hook EVENT" });
  },
});
