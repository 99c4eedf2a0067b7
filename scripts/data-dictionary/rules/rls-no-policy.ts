import { type Rule, sqlName } from "./rule.ts";

export const rlsNoPolicy: Rule = {
  id: "rls-no-policy",
  severity: "info",
  check({ schema, table, entry }) {
    if (!table.rlsEnabled || table.policies.length > 0) return [];
    return [
      {
        columns: [],
        evidence: entry.id,
        message: `${entry.id} has row-level security on and no policy, so it is closed to clients. That is often on purpose.`,
        fix: `If clients should reach it: CREATE POLICY … ON ${sqlName(schema, table)} FOR SELECT USING (…);`,
      },
    ];
  },
};
