import type { Place, Trigger, WriteEvent } from "../model.ts";
import type { Cursor } from "./cursor.ts";

/** Reads a MySQL or SQLite trigger, from just after the word TRIGGER. Both hold their own body. */
export function readTrigger(cursor: Cursor, place: Place): { table: string; trigger: Trigger } {
  cursor.take("if", "not", "exists");
  const name = cursor.lastName();
  const timing = cursor.take("instead", "of") ? "instead of" : cursor.take("after") ? "after" : "before";
  const event = (cursor.seek("insert", "update", "delete") ?? "insert") as WriteEvent;
  cursor.seek("on");
  const table = cursor.lastName();
  cursor.take("for", "each", "row");
  const routine = {
    schema: null,
    name,
    argumentTypes: [],
    language: "sql",
    securityDefiner: false,
    body: cursor.text(),
    ...place,
  };
  return { table, trigger: { name, timing, events: [event], enabled: true, functionName: null, routine, ...place } };
}
