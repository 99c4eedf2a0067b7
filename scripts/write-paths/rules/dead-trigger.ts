import type { Draft } from "../../core/findings.ts";
import type { Schema, Trigger } from "../../database/model.ts";
import { findTable, routineWrites } from "../../database/project.ts";
import type { PathFinding, WritePath } from "../types.ts";

/** Functions that PostgreSQL or its common extensions supply. */
const STOCK =
  /^(?!public\.)\w+\.|^(?:public\.)?(?:moddatetime|tsvector_update_trigger\w*|suppress_redundant_updates_trigger|insert_username|autoinc|lo_manage)$/;

function faultOf(schema: Schema, { routine, functionName }: Trigger): string | undefined {
  if (!routine)
    return functionName && !STOCK.test(functionName) ? `calls ${functionName}, which no migration defines` : undefined;
  const isGone = (table: string): boolean =>
    !findTable(schema, table) &&
    !new RegExp(`temp(?:orary)? table (?:if not exists )?${table.replace(/\W/g, ".")}`, "i").test(routine.body);
  const gone = routineWrites(schema, routine).find(
    ({ schema: own, table }) => table && (own ?? "public") === "public" && isGone(table),
  );
  return gone && `writes ${gone.table}, which does not exist`;
}

/** One finding for each path that writes the trigger's table, or one with no path where none does. */
export function deadTriggers(schemas: readonly Schema[], paths: readonly WritePath[]): Draft<PathFinding>[] {
  return schemas.flatMap((schema) =>
    schema.tables.flatMap((table) =>
      table.triggers.flatMap((trigger) => {
        const fault = trigger.enabled && faultOf(schema, trigger);
        if (!fault) return [];
        const fires = (operation: string | null): boolean =>
          trigger.events.some((event) => event === operation || (operation === "upsert" && event !== "delete"));
        const ids = paths
          .filter((path) =>
            path.persistence_targets.some(({ target, operation }) => target === table.name && fires(operation)),
          )
          .map(({ id }) => id);
        const { name, file, line } = trigger;
        const message = `The trigger ${name} on ${table.name} ${fault}, so the writes that fire it fail.`;
        return (ids.length > 0 ? ids : [null]).map((id) => ({
          rule: "dead-trigger",
          severity: "high" as const,
          file,
          line,
          evidence: name,
          message,
          fix: "Mend its function, or drop the trigger.",
          path_id: id,
        }));
      }),
    ),
  );
}
