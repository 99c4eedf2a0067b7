import { LineIndex } from "../../core/lines.ts";
import { routineWrites } from "../../database/project.ts";
import { type Entry, jobEntry } from "../frameworks/entry.ts";
import { tableName, writeSql } from "../libraries/sql.ts";
import type { Tracer } from "../trace/tracer.ts";

const STRING = String.raw`'(?:[^']|'')*'|(\$\w*\$)[\s\S]*?\1`;
const unquoted = (text: string): string =>
  text.startsWith("'") ? text.slice(1, -1).replaceAll("''", "'") : text.replace(/^\$\w*\$|\$\w*\$$/g, "");

/** The jobs that the migrations leave scheduled. A later one of the same name replaces an earlier. */
export function pgCronEntries(tracer: Tracer): Entry[] {
  const jobs = new Map<string, Entry>();
  for (const schema of tracer.schemas) {
    for (const file of schema.files) {
      const saved = tracer.program.text(file);
      const text = /cron\./i.test(saved)
        ? saved.replace(/^\s*--.*/gm, (comment) => comment.replace(/[^\n]/g, " "))
        : "";
      for (const call of text.matchAll(/\bcron\.(un)?schedule\s*\(/gi)) {
        const argument = new RegExp(String.raw`\s*(?:${STRING})\s*,?`, "y");
        argument.lastIndex = call.index + call[0].length;
        const args: string[] = [];
        for (let found = argument.exec(text); found; found = argument.exec(text))
          args.push(unquoted(found[0].trim().replace(/\s*,$/, "")));
        const [name = "", command = ""] = [args[0], args.at(-1)];
        const site = { file, line: new LineIndex(text).lineAt(call.index) };
        const run = (): void => {
          const transaction = tracer.nextId();
          writeSql(tracer, command, { site, args: [] }, transaction);
          for (const routine of schema.routines.filter((each) => command.includes(`${each.name}(`)))
            for (const { operation, schema: own, table } of routineWrites(schema, routine))
              tracer.write(site, { kind: "raw-sql", target: tableName(own, table), operation, transaction });
        };
        if (call[1]) jobs.delete(name);
        else jobs.set(name, jobEntry("cron-job", "pg_cron", null, site, undefined, run, { isScheduled: true, name }));
      }
    }
  }
  return [...jobs.values()];
}
