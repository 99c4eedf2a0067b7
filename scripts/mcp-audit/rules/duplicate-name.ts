import { groupBy } from "../../core/collections.ts";
import { listed } from "../../core/wording.ts";
import { removeCommand } from "../advice.ts";
import type { Rule } from "../rule.ts";
import type { Server } from "../server.ts";

export const duplicateName: Rule = {
  id: "duplicate-name",
  check({ servers }) {
    const read = servers.filter(({ status }) => status !== "ignored" && status !== "invalid");
    return [...groupBy(read, ({ client, name }) => `${client} ${name}`).values()].flatMap((group) => {
      const winner =
        group.find(({ status }) => status === "active") ?? group.find(({ status }) => status === "pending");
      const loser = group.findLast((server) => server !== winner);
      if (group.length < 2 || !loser) return [];
      const places = listed(group.map(({ scope, file }) => `${scope} scope (${file.shown})`));
      return {
        about: loser,
        severity: "low",
        message: `"${loser.name}" is defined in ${places}. ${outcomeOf(winner, loser, group)}`,
        fix: fixFor(loser),
      };
    });
  },
};

function outcomeOf(winner: Server | undefined, loser: Server, group: readonly Server[]): string {
  if (!winner) return "None of them starts.";
  const waits = winner.scope === "user" && group.some(({ status }) => status === "pending");
  const where = winner.scope === loser.scope ? ` in ${winner.file.shown}` : "";
  return `The ${winner.scope} entry${where} wins${waits ? " until the project's is approved; claude -p takes the project's even now" : ""}.`;
}

function fixFor(loser: Server): string {
  const { client, scope, file } = loser;
  // `claude mcp remove -s project` reaches only the .mcp.json of the folder that it is run in.
  const hasCommand = client === "claude-code" && (scope === "user" || scope === "local" || file.shown === ".mcp.json");
  return `If nothing else needs the ${scope} entry, ${hasCommand ? `run \`${removeCommand(loser)}\`` : `delete it from ${file.shown}`}. Otherwise rename one.`;
}
