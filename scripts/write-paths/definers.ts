// SECURITY DEFINER functions that Supabase's API exposes. They run as their owner, whom row-level security lets pass.

import { unique } from "../core/collections.ts";
import { splitLines } from "../core/lines.ts";
import type { Routine, Schema } from "../database/model.ts";
import { routineWrites } from "../database/project.ts";
import { tableName } from "./libraries/sql.ts";
import type { Program } from "./trace/program.ts";
import type { DefinerFunction } from "./types.ts";

const SENDS = /\bhttp_(?:post|put|patch|delete)\s*\(|\bhttp\s*\(\s*\(\s*'(?:POST|PUT|PATCH|DELETE)'/i;
const PRIVILEGE = /\b(grant|revoke)\s+(?:all|execute)\b[^;]*?\bon\s+([^;]*?)\s(?:to|from)\s([^;]*)/gi;
const words = (text: string): string[] => text.toLowerCase().match(/\w+/g) ?? [];

/** Whether the function, or one that it calls, sends a request that changes something. */
export function sendsRequest(schema: Schema, routine: Routine): boolean {
  const reached = new Set([routine]);
  for (const { body } of reached) {
    if (SENDS.test(body)) return true;
    const called = new Set(words(body.match(/\w+"?\s*\(/g)?.join(" ") ?? ""));
    for (const other of schema.routines) if (called.has(other.name.toLowerCase())) reached.add(other);
  }
  return false;
}

function isTriggerFunction(program: Program, schema: Schema, routine: Routine): boolean {
  const { file, line, body } = routine;
  const source = file && line ? splitLines(program.text(file)).slice(line - 1) : [];
  const returned = /\breturns\s+"?(\w+)/i.exec(
    source
      .join("\n")
      .replace(/--.*/g, "")
      .split(/\$\w*\$/)[0] ?? "",
  )?.[1];
  return (
    /trigger$/i.test(returned ?? "") ||
    /\breturn\s+(?:new|old)\s*;/i.test(body) ||
    schema.tables.some(({ triggers }) => triggers.some((trigger) => trigger.routine === routine))
  );
}

/** Supabase grants a new function to all three, so it is closed only once all three are revoked. */
function isExposed(privileges: readonly RegExpMatchArray[], { name }: Routine): boolean {
  const roles = new Set(["public", "anon", "authenticated"]);
  for (const [, verb = "", objects = "", grantees = ""] of privileges) {
    const isAll = /^all\s+(?:functions|routines)\s+in\s+schema\s+"?public\b/i.test(objects);
    if (!isAll && !(/^(?:function|routine)\b/i.test(objects) && words(objects).includes(name.toLowerCase()))) continue;
    for (const role of words(grantees).filter((word) => /^(?:public|anon|authenticated)$/.test(word))) {
      if (/^grant/i.test(verb)) roles.add(role);
      else roles.delete(role);
    }
  }
  return roles.size > 0;
}

export function definerFunctions(program: Program, schemas: readonly Schema[]): DefinerFunction[] {
  const hasClient = /supabase/.test(program.packages("javascript") + program.packages("python"));
  return schemas.flatMap((schema) => {
    const definers = schema.routines.filter((each) => each.securityDefiner && (each.schema ?? "public") === "public");
    if (definers.length === 0 || !(hasClient || schema.files.some((file) => file.includes("supabase/")))) return [];
    const privileges = schema.files.flatMap((file) => [...program.text(file).replace(/--.*/g, "").matchAll(PRIVILEGE)]);
    return definers.flatMap((routine) => {
      if (isTriggerFunction(program, schema, routine) || !isExposed(privileges, routine)) return [];
      const tables = routineWrites(schema, routine).flatMap((write) => tableName(write.schema, write.table) ?? []);
      const writes = [...unique(tables), ...(sendsRequest(schema, routine) ? ["external service"] : [])];
      const { name, file, line, body } = routine;
      const reads_caller = /\bauth"?\."?(?:uid|jwt|role)\b|request\.jwt/i.test(body);
      return writes.length > 0 ? [{ name, writes, reads_caller, file, line }] : [];
    });
  });
}

export const isDefiner = (schemas: readonly Schema[], name: string | undefined): boolean =>
  name !== undefined &&
  schemas.some(({ routines }) => routines.some((each) => each.name === name && each.securityDefiner));
