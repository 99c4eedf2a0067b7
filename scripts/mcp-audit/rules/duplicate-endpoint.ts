import { groupBy, uniqueBy } from "../../core/collections.ts";
import { listed } from "../../core/wording.ts";
import { disableAdvice } from "../advice.ts";
import type { Rule } from "../rule.ts";
import { endpointKey, isInUse } from "../server.ts";

export const duplicateEndpoint: Rule = {
  id: "duplicate-endpoint",
  check({ servers }) {
    const candidates = servers.filter(
      (server) => !server.fault && (isInUse(server) || (server.plugin && server.status === "shadowed")),
    );
    return [...groupBy(candidates, (server) => server.client + endpointKey(server)).values()].flatMap((all) => {
      const group = uniqueBy(all, ({ name }) => name);
      const [first, last] = [group[0], group.at(-1)];
      if (!first || !last || first === last) return [];
      const names = listed(group.map(({ name }) => `"${name}"`));
      const isDropped = last.status === "shadowed";
      const effect = isDropped ? "Claude Code drops the plugin's" : "Its tools are listed once for each name";
      return {
        about: last,
        severity: "low",
        message: `${names} have the same ${last.url ? "URL" : "command"}. ${effect}.`,
        fix: isDropped
          ? `To use the plugin's, turn "${first.name}" off. ${disableAdvice(first)}`
          : `Unless they serve different accounts, drop "${last.name}". ${disableAdvice(last)}`,
      };
    });
  },
};
