import { plural } from "../../core/wording.ts";
import { type Rule, sqlName } from "./rule.ts";

export const rlsDisabled: Rule = {
  id: "rls-disabled",
  severity: "critical",
  check({ schema, table, entry }) {
    if (!schema.isSupabase || table.schema !== "public" || table.rlsEnabled) return [];
    const { length } = table.policies;
    return [
      {
        columns: [],
        evidence: entry.id,
        message: `${entry.id} has row-level security off${length > 0 ? `, which leaves its ${plural(length, "policy", "policies")} without effect` : ""}. With Supabase's default grants, anyone with the project's public key can read and change every row.`,
        fix: `ALTER TABLE ${sqlName(schema, table)} ENABLE ROW LEVEL SECURITY;${length > 0 ? "" : " Then add a policy for each thing that clients may do."}`,
      },
    ];
  },
};
