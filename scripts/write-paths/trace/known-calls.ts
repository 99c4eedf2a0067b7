// A costly call that changes nothing is not traced again with the same kinds of argument.

import type { TraceRecord } from "./record.ts";
import type { Tracer } from "./tracer.ts";
import { classOf, type FunctionValue, fieldOf, type Maybe, type Value } from "./values.ts";

const COSTLY_STEPS = 150;

/** Null if an argument holds code or state, on which the call's effects could depend. */
function shapeOf(values: readonly Maybe[]): string | null {
  const shapes = values.map((value) => {
    if (!value) return "";
    if (value.kind === "function" || value.kind === "list" || value.marks?.writes) return null;
    if (value.kind === "object" && !value.of)
      return [...value.fields.values()].every(({ kind }) => kind === "constant" || kind === "outside")
        ? [...value.fields.keys()].join()
        : null;
    const own = value.kind === "constant" ? value.value : value.kind === "outside" ? value.path : classOf(value)?.name;
    return `${value.kind} ${own} ${value.taint?.source}`;
  });
  return shapes.includes(null) ? null : shapes.join("|");
}

/** Any code may test the verb, and code that is handed the request may test its route too. */
function requestFacts({ request }: TraceRecord, args: readonly Value[]): Maybe[] {
  const names = request && args.includes(request) ? ["method", "pathname"] : ["method"];
  return names.map((name) => fieldOf(request, name));
}

/** What tells this call from the function's others. Null if its result may never be used again. */
export function callShape({ record }: Tracer, called: FunctionValue, args: readonly Value[]): string | null {
  // A closure, such as a wrapper's, does what the variables that it holds say, so one call tells nothing of the next.
  const isClosure = Boolean(called.owner ? called.scope.parent?.parent : called.scope.parent);
  if (record.isSetup || isClosure || called.node.name === "constructor") return null;
  return shapeOf([called.self, ...args, ...requestFacts(record, args)]);
}

/** Under a test of the caller, the same exit may be a refusal. */
const testsCaller = ({ conditions }: Tracer): boolean =>
  conditions.some(({ caller, isRest }) => caller === "unknown" && !isRest);

export function knownResult(tracer: Tracer, { node, self }: FunctionValue, shape: string): Maybe {
  const repeated = testsCaller(tracer) ? undefined : tracer.record.stage.repeatedCalls.get(node)?.get(shape);
  return repeated && repeated.self === self ? repeated.result : tracer.quietCalls.get(node)?.get(shape);
}

export type Counts = Pick<TraceRecord, "steps" | "events" | "repeatableEvents">;

/** Keeps a result for every entry if nothing was noticed since `before`, and for this stage if nothing new could be. */
export function keepResult(
  tracer: Tracer,
  { node, self }: FunctionValue,
  shape: string,
  result: Value,
  before: Counts,
): void {
  const { record, quietCalls } = tracer;
  const isPlain = result.kind === "constant" || (result.kind === "outside" && !result.marks);
  const events = record.events - before.events;
  if (!isPlain || record.steps - before.steps <= COSTLY_STEPS) return;
  const { repeatedCalls } = record.stage;
  if (events === 0 && self?.kind !== "object")
    quietCalls.set(node, (quietCalls.get(node) ?? new Map()).set(shape, result));
  else if (events === record.repeatableEvents - before.repeatableEvents)
    repeatedCalls.set(node, (repeatedCalls.get(node) ?? new Map()).set(shape, { self, result }));
}
