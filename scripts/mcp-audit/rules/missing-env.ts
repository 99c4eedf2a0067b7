import { unique } from "../../core/collections.ts";
import { asRecord, asStrings } from "../../core/values.ts";
import { listed } from "../../core/wording.ts";
import type { Rule } from "../rule.ts";
import { isInUse } from "../server.ts";
import { unsetVariables } from "../variables.ts";

const PLUGIN_PLACEHOLDERS = ["CLAUDE_PLUGIN_ROOT", "CLAUDE_PLUGIN_DATA", "CLAUDE_PROJECT_DIR"];

export const missingEnv: Rule = {
  id: "missing-env",
  check: ({ servers, machine }) =>
    servers.flatMap((server) => {
      const { client, command, url, entry, plugin } = server;
      if (!machine || client !== "claude-code" || !isInUse(server)) return [];
      const texts = [
        ...command,
        url,
        ...[entry.env, entry.headers].flatMap((map) => asStrings(Object.values(asRecord(map)))),
      ];
      const names = unique(texts.flatMap((text) => unsetVariables(text, machine.env))).filter(
        (name) => !(plugin && PLUGIN_PLACEHOLDERS.includes(name)),
      );
      if (names.length === 0) return [];
      return {
        about: server,
        severity: "medium",
        evidence: names.map((name) => `\${${name}}`).join(" "),
        message: `${listed(names)} ${names.length > 1 ? "are" : "is"} not set here, so "${server.name}" gets the reference itself as text.`,
        fix: `Set ${listed(names)} in the shell that starts Claude Code, or give a default: \${${names[0]}:-value}.`,
      };
    }),
};
