import { adviceFor } from "../analysis/pii.ts";
import type { Rule } from "./rule.ts";

export const sensitiveColumn: Rule = {
  id: "sensitive-column",
  severity: "medium",
  check({ entry }) {
    return entry.columns.flatMap((column) => {
      const { name, type, pii } = column;
      if (
        !pii ||
        !["critical", "high"].includes(pii.sensitivity) ||
        /hash|digest|encrypted|bcrypt|ciphertext/i.test(name)
      )
        return [];
      return [
        {
          columns: [column],
          evidence: `${name} ${type}`,
          message: `${entry.id}.${name} looks like sensitive data (${pii.type.replace("_", " ")}), and its name does not say that it is hashed or encrypted.`,
          fix: `${adviceFor(pii)} If it is protected already, say so in its name, as in ${name}_${/passw/i.test(name) ? "hash" : "encrypted"}.`,
        },
      ];
    });
  },
};
