import { maskTokens } from "../secrets.ts";

/** Raised only when a field changes its meaning. New fields do not raise it. */
export const SCHEMA_VERSION = 1;

export function jsonReport(result: object): string {
  return `${maskTokens(JSON.stringify({ schema_version: SCHEMA_VERSION, ...result }, null, 2))}\n`;
}
