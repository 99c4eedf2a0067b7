// Who may make a write.

import type { Draft } from "../../core/findings.ts";
import { listed } from "../../core/wording.ts";
import type { Schema } from "../../database/model.ts";
import { policiesFor, tableNamed } from "../database.ts";
import { isDefiner } from "../definers.ts";
import { isWebhook } from "../paths.ts";
import { tenantWord } from "../trace/identity.ts";
import type { Write } from "../trace/record.ts";
import { holds, isFromCaller, isFromRequest, nameOf, type Value } from "../trace/values.ts";
import type { PathFinding, UnreachedWrite } from "../types.ts";
import { isCallable, isOpen, type Risk, type Rule, type Subject } from "./rule.ts";

const OPEN_BY_NATURE =
  /log_?-?in|log_?-?out|sign_?-?(?:in|up|out)|regist(?:er|ration)|(?:forgot|reset|recover)|password|oauth|authorize|callback|magic|\{\w*(?:token|code)\}|verif|confirm|(?:^|\/)(?:auth|tokens?|sessions?)(?:\/|$)/i;
const TENANT_COLUMN = /^(?:org|organi[sz]ation|tenant|workspace|team)(?:_id|Id|ID)?$/;

const isSupabaseRow = ({ kind, isServiceRole }: Write): boolean => kind.startsWith("supabase-from") && !isServiceRole;

/** RLS holds only for a client that acts as the user. */
function isUnderRls({ schemas }: Subject, write: Write): boolean {
  const [table] = tableNamed(schemas, write.target) ?? [];
  return (
    write.kind.startsWith("supabase") &&
    !write.isServiceRole &&
    !isDefiner(schemas, write.routine) &&
    (write.kind === "supabase-storage-write" || table?.rlsEnabled === true)
  );
}

function isOpenByNature({ entry, writes }: Subject): boolean {
  const isSignUp =
    entry.verb === "POST" &&
    /(?:^|\/)(?:api\/|v\d+\/)?users?$/.test(entry.route ?? "") &&
    !/admin|private|internal/.test(entry.route ?? "");
  const isAccountCall = writes.every(({ target }) => target === "supabase-auth");
  return Boolean(entry.isPublic) || isSignUp || isAccountCall || OPEN_BY_NATURE.test(entry.route ?? entry.name ?? "");
}

export const unauthWrite: Rule = {
  id: "unauth-write",
  check(subject) {
    const { entry, label } = subject;
    const writes = subject.writes.filter(({ kind }) => kind !== "metric-write");
    if (!isOpen(subject) || isWebhook(entry) || writes.length === 0) return undefined;
    const written = `${label} writes ${listed([...new Set(writes.map(({ target }) => target ?? ""))], 3)}`;
    if (isOpenByNature(subject))
      return {
        severity: "info",
        site: entry.site,
        message: `${written}, and is open to anyone, as it seems meant to be.`,
        fix: "See that it is rate-limited.",
      };
    const fix = "Check the caller's identity before the write, or list the path in .write-path-ignore with the reason.";
    if (writes.every((write) => isUnderRls(subject, write)))
      return {
        severity: "high",
        site: entry.site,
        message: `${written} with no auth. Only row-level security guards it.`,
        fix,
      };
    return { severity: "critical", site: entry.site, message: `${written}, and nothing checks who calls it.`, fix };
  },
};

export const unverifiedWebhook: Rule = {
  id: "unverified-webhook",
  check: (subject) =>
    isWebhook(subject.entry) && isOpen(subject) && subject.entry.verb !== "GET" && subject.writes.length > 0
      ? {
          severity: "critical",
          site: subject.entry.site,
          message: `${subject.label} takes events with no signature check.`,
          fix: "Verify the sender's signature over the raw body before acting on it.",
        }
      : undefined,
};

function lacksRls(schemas: readonly Schema[], { kind, target }: Pick<Write, "kind" | "target">): boolean {
  const [table] = tableNamed(schemas, target) ?? [];
  return (
    kind.startsWith("supabase-from") &&
    table?.kind === "table" &&
    !table.external &&
    (table.schema ?? "public") === "public" &&
    !table.rlsEnabled
  );
}

const rlsOff = (writer: string, table: string | null): Omit<Risk, "site"> => ({
  severity: "critical",
  message: `${writer} writes ${table}, whose row-level security is off: anyone with the public key can write it too.`,
  fix: `Run ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, and add policies.`,
});

export const missingRls: Rule = {
  id: "missing-rls",
  check({ writes, schemas, label }) {
    const open = writes.find((write) => lacksRls(schemas, write));
    return open && { ...rlsOff(label, open.target), site: open };
  },
};

/** The same rule for writes that belong to no path. */
export function unreachedWithoutRls(
  schemas: readonly Schema[],
  writes: readonly UnreachedWrite[],
): Draft<PathFinding>[] {
  return writes
    .filter((write) => !write.unused && lacksRls(schemas, write))
    .map(({ file, line, target, function: writer }) => ({
      rule: missingRls.id,
      file,
      line,
      evidence: `${writer ?? file} writes ${target}`,
      ...rlsOff(writer ?? file, target),
      path_id: null,
    }));
}

export const rlsDeniesWrite: Rule = {
  id: "rls-denies-write",
  check({ writes, schemas, label }) {
    const denied = writes.filter(isSupabaseRow).find(({ target, operation }) => {
      const [table] = tableNamed(schemas, target) ?? [];
      return (
        table?.rlsEnabled &&
        !policiesFor(table, operation === "upsert" ? "insert" : operation).some(({ permissive }) => permissive)
      );
    });
    const outcome =
      denied?.operation === "update" || denied?.operation === "delete" ? "silently touches no row" : "fails";
    return (
      denied && {
        severity: "medium",
        site: denied,
        message: `${denied.target} has row-level security and no policy for this ${denied.operation}, so in ${label} it ${outcome}.`,
        fix: "Add a policy for the command, or remove the write.",
      }
    );
  },
};

export const serviceRoleOverreach: Rule = {
  id: "service-role-overreach",
  check(subject) {
    const write = subject.writes.find(
      ({ isServiceRole, inputs }) => isServiceRole && inputs.some((input) => holds(input, isFromRequest)),
    );
    return write && isOpen(subject)
      ? {
          severity: "critical",
          site: write,
          message: `${subject.label} writes request data to ${write.target} with the service role, for any caller.`,
          fix: "Check the caller first, or use a client that acts as the user.",
        }
      : undefined;
  },
};

const isRequestId = (value: Value): boolean =>
  value.taint?.source === "parameter" || (isFromRequest(value) && /id$/i.test(nameOf(value)));

export const crossTenantLeak: Rule = {
  id: "cross-tenant-leak",
  check(subject) {
    const { writes, schemas, record, label, path } = subject;
    if (!isCallable(subject) || path.unresolved.length > 0) return undefined;
    for (const write of writes) {
      if (
        (write.operation !== "update" && write.operation !== "delete") ||
        write.isImplied ||
        write.routine ||
        isUnderRls(subject, write)
      )
        continue;
      const [table] = tableNamed(schemas, write.target) ?? [];
      const column = (table?.columns.map(({ name }) => name) ?? write.columns ?? []).find(
        (name) => TENANT_COLUMN.test(name) && (!table || /id$/i.test(name)),
      );
      const has = (test: (value: Value) => boolean): boolean => write.inputs.some((input) => holds(input, test));
      if (
        !column ||
        record.tenantChecks.has(tenantWord(column) ?? "") ||
        (table?.rlsEnabled && !write.isServiceRole) ||
        !has(isRequestId) ||
        has(isFromCaller)
      )
        continue;
      return {
        severity: "critical",
        site: write,
        message: `${label} can ${write.operation} any tenant's row of ${write.target}: it goes by the request's id, and never checks ${column}.`,
        fix: `Add the caller's ${column} to the filter.`,
      };
    }
    return undefined;
  },
};
