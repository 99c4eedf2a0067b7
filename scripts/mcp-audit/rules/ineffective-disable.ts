import { disableAdvice } from "../advice.ts";
import type { Rule } from "../rule.ts";

export const ineffectiveDisable: Rule = {
  id: "ineffective-disable",
  check: ({ servers, machine }) =>
    servers.flatMap((server) => {
      const { deadSwitch, status, name } = server;
      // Approval is each user's own, so from the project's files alone a pending server is one that runs.
      if (!deadSwitch || status !== (machine ? "active" : "pending")) return [];
      return {
        about: server,
        severity: "medium",
        place: { file: deadSwitch.file.shown, line: deadSwitch.line },
        evidence: deadSwitch.key,
        message: `"${name}" still starts despite ${deadSwitch.key}: ${deadSwitch.why}.`,
        fix: disableAdvice(server),
      };
    }),
};
