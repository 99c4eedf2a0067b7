import type { CallNode, Language } from "../model/ir.ts";
import type { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";
import type { ClassValue, FunctionValue, Maybe, Outside, Site, Value } from "./values.ts";

/** A call to code outside the project. */
export interface Call {
  /** The callee's chain, such as `pg.Pool().query`. */
  path: string;
  name: string;
  receiver: Maybe;
  args: Value[];
  site: Site;
  callee: Outside;
  /** The chain with this call added. */
  result: Outside;
  scope: Scope;
  node?: CallNode;
}

/** What one framework or library means by the calls made to it. A hook that returns nothing passes to the next. */
export interface Library {
  languages?: readonly Language[];
  call?(call: Call, tracer: Tracer): Maybe;
  /** A member that is not one of the project's methods. */
  member?(of: Value, name: string, tracer: Tracer, site: Site): Maybe;
  assign?(of: Value, name: string, value: Value, tracer: Tracer, site: Site): void;
  construct?(of: ClassValue, made: Value, args: Value[], tracer: Tracer, site: Site): void;
  /** Around a decorated function's body. */
  enter?(entered: FunctionValue, run: () => Value, tracer: Tracer): Maybe;
}
