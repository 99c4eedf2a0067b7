// Supabase writes that no entry reaches. A browser makes them with no server between, so no route shows them.

import { lazy, uniqueBy } from "../core/collections.ts";
import { looseCalls } from "./libraries/loose-calls.ts";
import { isReached, WRITE_METHOD } from "./libraries/supabase.ts";
import { dottedName } from "./model/ir.ts";
import { evaluate } from "./trace/evaluate.ts";
import type { Program } from "./trace/program.ts";
import type { Tracer } from "./trace/tracer.ts";
import type { UnreachedWrite } from "./types.ts";

function wordCounts(program: Program): Map<string, number> {
  const counts = new Map<string, number>();
  const components = program.scan.context.tree.matching(/\.(?:vue|svelte|astro|html)$/);
  for (const path of new Set([...program.sources("javascript").map((file) => file.path), ...components]))
    for (const [word] of program.text(path).matchAll(/[\w$]+/g)) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

/** To be called once every entry has been followed. */
export function unreachedWrites(tracer: Tracer): UnreachedWrite[] {
  const { program } = tracer;
  if (!/@supabase\//.test(program.packages("javascript"))) return [];
  const counts = lazy(() => wordCounts(program));
  const found = program.mentioning("javascript", /\.\s*(?:from|rpc)\s*[(<]/).flatMap(({ path }) =>
    looseCalls(tracer, path, WRITE_METHOD).flatMap(({ node, scope, holder }) => {
      const writes = tracer.asSetup(() => {
        evaluate(tracer, node, scope);
        return tracer.record.writes;
      });
      // A framework calls a default export, such as a page, without naming it.
      const isDefault = dottedName(scope.module.unit.exports.get("default")) === holder;
      return writes
        .filter((write) => write.kind.startsWith("supabase") && write.file === path && !isReached(tracer, write))
        .map(({ kind, target, operation, file, line }) => ({
          kind,
          target,
          operation: operation ?? null,
          file,
          line,
          function: holder || null,
          unused: holder !== "" && !isDefault && counts().get(holder) === 1,
        }));
    }),
  );
  return uniqueBy(found, ({ file, line, kind, target }) => `${file} ${line} ${kind} ${target}`);
}
