import type { Table } from "../model.ts";

/** The schemas that Supabase makes and keeps. */
export const SUPABASE_SCHEMAS = [
  "auth",
  "storage",
  "realtime",
  "_realtime",
  "vault",
  "extensions",
  "graphql",
  "graphql_public",
  "pgsodium",
  "supabase_functions",
  "supabase_migrations",
  "net",
  "cron",
];

export const isAuthUsers = ({ schema, name }: Table): boolean => schema === "auth" && name === "users";

/** Any project may have an `auth.users`. One that keeps passwords its own way is not Supabase's, nor a stand-in for it. */
export function isOwnAuthUsers(table: Table): boolean {
  return (
    isAuthUsers(table) && table.columns.some(({ name }) => /passw|pwd/i.test(name) && name !== "encrypted_password")
  );
}
