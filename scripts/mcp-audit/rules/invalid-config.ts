import type { Rule } from "../rule.ts";
import { CLIENT_NAMES } from "../server.ts";

export const invalidConfig: Rule = {
  id: "invalid-config",
  check: ({ broken }) =>
    broken.map((file) => ({
      about: file,
      severity: "high",
      message: `The file ${file.reason}, so ${CLIENT_NAMES[file.client]} gets no servers or switches from it.`,
      fix: file.fix,
    })),
};
