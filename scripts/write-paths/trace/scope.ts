import type { Language, Unit } from "../model/ir.ts";
import { type ClassValue, type Maybe, unknown, type Value } from "./values.ts";

export interface Module {
  path: string;
  language: Language;
  unit: Unit;
  scope: Scope;
}

/** A function stands for a value that is worked out when first asked for, so that unused imports are never parsed. */
type Binding = Value | (() => Value);

export class Scope {
  readonly bindings = new Map<string, Binding>();
  self: Maybe;
  /** The class whose code this is. */
  owner: ClassValue | undefined;

  constructor(
    readonly module: Module,
    readonly parent: Scope | null,
  ) {
    this.self = parent?.self;
    this.owner = parent?.owner;
  }

  child(): Scope {
    return new Scope(this.module, this);
  }

  holderOf(name: string): Scope | null {
    let scope: Scope | null = this;
    while (scope && !scope.bindings.has(name)) scope = scope.parent;
    return scope;
  }

  own(name: string): Maybe {
    const binding = this.bindings.get(name);
    if (typeof binding !== "function") return binding;
    // What a cycle of definitions sees.
    this.bindings.set(name, unknown(name));
    const value = binding();
    this.bindings.set(name, value);
    return value;
  }

  find(name: string): Maybe {
    return this.holderOf(name)?.own(name);
  }
}
