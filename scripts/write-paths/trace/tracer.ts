// The state of a trace, and what libraries tell it. The walk itself is in evaluate.ts, calls.ts and members.ts.

import { addTo, memoize } from "../../core/collections.ts";
import { WRITE_PATH_LIMITS } from "../../core/limits/write-paths.ts";
import type { Schema } from "../../database/model.ts";
import type { Entry } from "../frameworks/entry.ts";
import type { Router } from "../frameworks/router.ts";
import type { FunctionNode, Language } from "../model/ir.ts";
import type { Unresolved } from "../types.ts";
import type { Library } from "./library.ts";
import type { Program } from "./program.ts";
import { type Condition, TraceRecord, type Write } from "./record.ts";
import type { Module } from "./scope.ts";
import { type FunctionValue, type Maybe, type Outside, outside, type Site, type Value } from "./values.ts";

export interface Frame {
  entered: FunctionValue | null;
  returned: Maybe;
  /** Every way through has left the function. */
  isDone: boolean;
  /** How many conditions held when it was entered. */
  conditions: number;
  /** Blocks around the current point that catch what is thrown. */
  catching: number;
}

type Hook = Exclude<keyof Library, "languages">;

export class Tracer {
  record = new TraceRecord(true, WRITE_PATH_LIMITS.setupSteps);
  frame: Frame = { entered: null, returned: undefined, isDone: false, conditions: 0, catching: 0 };
  conditions: Condition[] = [];
  stack: FunctionNode[] = [];
  readonly modules = new Map<string, Module | null>();
  /** Functions that setup code has run. */
  readonly ran = new Set<FunctionNode>();
  /** Results of costly calls in which nothing was noticed. */
  readonly quietCalls = new Map<FunctionNode, Map<string, Value>>();
  readonly routers: Router[] = [];
  /** Entries that setup code registered with no router, such as workers. */
  readonly entries: Entry[] = [];
  /** What setup code registered under a name: models, subscribers, global guards. */
  private readonly registry = new Map<string, Value[]>();
  private readonly hooks = new Map<string, Library[]>();
  private counter = 0;

  constructor(
    readonly program: Program,
    readonly schemas: readonly Schema[],
    private readonly libraries: readonly Library[],
  ) {}

  /** One value for each outside module, so that what code assigns to it stays. */
  readonly root = memoize((path: string): Outside => outside(path));

  librariesWith(hook: Hook, language: Language): Library[] {
    const key = hook + language;
    const known =
      this.hooks.get(key) ??
      this.libraries.filter((each) => each[hook] && (each.languages?.includes(language) ?? true));
    this.hooks.set(key, known);
    return known;
  }

  private readonly memos = new Map<string, unknown>();

  /** Works something out once for the project, outside the entry that first needs it. */
  once<T>(key: string, compute: () => T): T {
    if (!this.memos.has(key)) this.memos.set(key, undefined).set(key, this.asSetup(compute));
    return this.memos.get(key) as T;
  }

  nextId(): number {
    return ++this.counter;
  }

  register(key: string, value: Value): void {
    this.record.events++;
    addTo(this.registry, key, value);
  }

  registered(key: string): Value[] {
    return this.registry.get(key) ?? [];
  }

  /** Runs work with a record of its own, outside any branch or call. */
  apart<T>(record: TraceRecord, work: () => T): T {
    const saved = { record: this.record, frame: this.frame, conditions: this.conditions, stack: this.stack };
    const frame: Frame = { entered: null, returned: undefined, isDone: false, conditions: 0, catching: 0 };
    Object.assign(this, { record, frame, conditions: [], stack: [] });
    try {
      return work();
    } finally {
      Object.assign(this, saved);
    }
  }

  /** Runs one of several alternatives, such as the kinds of job that a worker takes. Their writes never meet. */
  apartFromOthers(work: () => unknown): void {
    this.conditions.push({ branch: 0, arm: this.nextId(), writesBefore: this.record.writes.length });
    work();
    this.conditions.pop();
  }

  asSetup<T>(work: () => T): T {
    return this.apart(new TraceRecord(true, WRITE_PATH_LIMITS.setupSteps), work);
  }

  write(site: Site, parts: Pick<Write, "kind" | "target"> & Partial<Write>): Write {
    const { record } = this;
    const write = { inputs: [], ...parts, file: site.file, line: site.line, conditions: [...this.conditions] };
    record.events++;
    record.writes.push(write);
    if (write.target === null) this.unresolved("dynamic", write.kind, "the target is chosen at run time", site);
    return write;
  }

  unresolved(kind: Unresolved["kind"], name: string, reason: string, { file, line }: Site): void {
    const { record } = this;
    record.noteRepeatable();
    if (!record.unresolved.some((known) => known.file === file && known.line === line))
      record.unresolved.push({ kind, name, reason, file, line });
  }

  validated(lib: string, schema: string | null, { file, line }: Site): void {
    const { record } = this;
    record.events++;
    record.stage.roles.add("validation");
    if (!record.validator || (record.validator.lib === "manual" && lib !== "manual"))
      record.validator = { lib, schema: schema || null, file, line };
  }

  readsBody(site: Site): void {
    this.record.events++;
    this.record.bodyRead ??= site;
  }

  /** Runs work in a transaction that takes in every write made meanwhile. */
  inTransaction<T>(work: () => T): T {
    const { record } = this;
    const outer = record.transaction;
    record.transaction ??= this.nextId();
    try {
      return work();
    } finally {
      record.transaction = outer;
    }
  }
}
