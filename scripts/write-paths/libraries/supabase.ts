import { routineWrites } from "../../database/project.ts";
import { readsIdentity } from "../trace/identity.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  chainOf,
  fieldOf,
  holds,
  marked,
  nameOf,
  pathOf,
  type Site,
  stringOf,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import { writeTable } from "./rows.ts";
import { tableName } from "./sql.ts";

export const WRITE_METHOD = /^(?:insert|upsert|update|delete|rpc|upload\w*|remove|move|copy)$/;
const SERVICE_KEY = /service_?(?:role|key)|secret_?key/i;
const namesServiceKey = (value: Value): boolean =>
  holds(value, (part) => SERVICE_KEY.test(stringOf(part) ?? pathOf(part)), 1);

function isServiceRole({ callee }: Call): boolean {
  const key = argsAt(callee, /^create\w*[cC]lient$/)?.[1];
  return key !== undefined && namesServiceKey(key);
}

const reachedKey = ({ file, line }: Site): string => `supabase call ${file}:${line}`;

/** Whether an entry, or one of its guards, made a Supabase call there. */
export const isReached = (tracer: Tracer, site: Site): boolean => tracer.registered(reachedKey(site)).length > 0;

const CHANGES_ACCOUNT =
  /\.auth\.(?:admin\.(?:create|update|delete|invite|generate)\w+|sign_?[uU]p|update_?[uU]ser|reset_?[pP]assword\w*|resend|(?:un)?link_?[iI]dentity|sign_?[iI]n_?(?:[wW]ith_?[oO]tp|[aA]nonymously)|mfa\.(?:un)?enroll)$/;

function callRoutine(tracer: Tracer, call: Call): Value {
  const name = stringOf(call.args[0]);
  if (!name) return writeTable(tracer, call, "supabase-rpc", null, undefined);
  const found = tracer.schemas
    .flatMap((schema) => schema.routines.filter((each) => each.name === name).map((routine) => ({ schema, routine })))
    .at(-1);
  if (!found) tracer.unresolved("call", `rpc ${name}`, "no migration defines this function", call.site);
  const transaction = tracer.nextId();
  for (const { operation, schema, table } of found ? routineWrites(found.schema, found.routine) : [])
    writeTable(tracer, call, "supabase-rpc", tableName(schema, table), operation, {
      transaction,
      routine: name,
      isServiceRole: isServiceRole(call),
    });
  return call.result;
}

export const supabase: Library = {
  languages: ["javascript", "python"],
  call(call, tracer) {
    const { path, name, callee, site, args } = call;
    const isCertain = /supabase/i.test(path);
    if (!isCertain && !(/^[?!]/.test(path) && /supabase/.test(tracer.program.packages(call.scope.module.language))))
      return undefined;
    if (/\.auth\.get_?(?:[uU]ser|[sS]ession|Claims)$/.test(path))
      return tainted(unknown("user"), readsIdentity(tracer, `supabase auth.${name}()`, site));
    if (CHANGES_ACCOUNT.test(path)) {
      tracer.write(site, { kind: "external-api-write", target: "supabase-auth" });
      // The service itself refuses to change a user who has no session.
      if (/auth\.(?:update|(?:un)?link|mfa)/.test(path))
        tracer.record.stage.refusal ??= { label: "supabase session", ...site };
      return call.result;
    }
    if (path.includes(".auth.")) return call.result;
    if (!tracer.record.isSetup && WRITE_METHOD.test(name) && !isReached(tracer, site))
      tracer.register(reachedKey(site), call.result);
    if (name === "rpc") return callRoutine(tracer, call);
    if (name === "send" && stringOf(fieldOf(args[0], "type")) === "broadcast") {
      const channel = stringOf(argsAt(callee, /^channel$/)?.[0]) ?? "channel";
      tracer.record.effects.push({
        kind: "realtime-broadcast",
        name: channel,
        target: stringOf(fieldOf(args[0], "event")) ?? null,
      });
      return call.result;
    }
    const from = argsAt(callee, /^(?:from_?|table)$/);
    if (!from) return undefined;
    const own = stringOf(from[0]) ?? null;
    if (chainOf(callee).some((link) => nameOf(link) === "storage")) {
      if (!/^(?:upload\w*|update|remove|move|copy)$/.test(name)) return undefined;
      return marked(call.result, {
        writes: [
          tracer.write(site, {
            kind: "supabase-storage-write",
            target: own,
            inputs: args,
            isServiceRole: isServiceRole(call),
          }),
        ],
      });
    }
    if (name !== "insert" && name !== "upsert" && name !== "update" && name !== "delete") return undefined;
    const table = tableName(stringOf(argsAt(callee, /^schema$/)?.[0]) ?? null, own);
    return writeTable(tracer, call, `supabase-from-${name}`, table, name, {
      isServiceRole: isServiceRole(call),
      inputs: [...args],
    });
  },
};
