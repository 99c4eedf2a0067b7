import { packageRunOf } from "../packages.ts";
import type { Rule } from "../rule.ts";
import { isInUse } from "../server.ts";

const REGISTRY_NAME = /^(?:@[\w.-]+\/)?\w[\w.-]*$/;
/** With a script as their argument, these are the project's own tools, whose version its lockfile sets. */
const LOCAL_TOOLS = ["tsx", "ts-node"];

export const unpinnedPackage: Rule = {
  id: "unpinned-package",
  check: ({ servers, dependencies }) =>
    servers.filter(isInUse).flatMap((server) => {
      const run = packageRunOf(server.command);
      if (!run || !REGISTRY_NAME.test(run.name) || !/^(?:latest)?$/.test(run.version)) return [];
      const fetchesNothing = server.command.some((word) => /^--(?:no|no-install|offline)$/.test(word));
      const isInstalled =
        run.runner === "npx" && server.scope !== "user" && !server.plugin && dependencies.has(run.name);
      if (fetchesNothing || (run.version === "" && (isInstalled || LOCAL_TOOLS.includes(run.name)))) return [];
      const pinned = `${run.name}@<version>`;
      return {
        about: server,
        severity: "low",
        message: `"${server.name}" runs whichever version of ${run.name} is newest, with your permissions.`,
        fix: server.plugin ? `Ask the plugin's author to write ${pinned}.` : `Write ${pinned} in its args.`,
      };
    }),
};
