// What one run through an entry's code has seen.

import type { FunctionNode } from "../model/ir.ts";
import type { EffectKind, Role, TargetKind, Unresolved, Validator } from "../types.ts";
import type { Maybe, Outside, Site, Value } from "./values.ts";

export type Operation = "insert" | "update" | "delete" | "upsert" | "truncate";

/** One arm of a branch that the trace is in. */
export interface Condition {
  branch: number;
  arm: number;
  /** What the arm says of the caller. */
  caller?: "known" | "unknown";
  /** It is entered only if a credential was sent. */
  needsCredential?: boolean;
  checksSignature?: boolean;
  /** It is what follows an early exit. */
  isRest?: boolean;
  writesBefore: number;
}

export interface Write extends Site {
  kind: TargetKind;
  /** Null if it is chosen at run time. */
  target: string | null;
  operation?: Operation;
  /** Writes that share a number are atomic together. */
  transaction?: number;
  /** The data and filters given to it. */
  inputs: Value[];
  conditions: Condition[];
  /** Fields of the ORM's model, for a table that no schema describes. */
  columns?: string[];
  isServiceRole?: boolean;
  lacksTimeout?: boolean;
  /** A link table, or a row written along with its parent. */
  isImplied?: boolean;
  /** A loaded row was changed, with no call that says so. */
  isChange?: boolean;
  /** The job runs in a library, so no consumer is to be expected in the project. */
  isSelfServed?: boolean;
  /** The SQL function that makes the write. */
  routine?: string;
}

export interface Sign extends Site {
  label: string;
}

export interface Effect {
  kind: EffectKind;
  name: string;
  target: string | null;
}

/** What one guard, or the handler, did about the caller. */
export class Stage {
  identity: Sign | null = null;
  /** It turns away a caller whom it does not know. */
  refusal: Sign | null = null;
  /** It can answer 401 or 403, for whatever reason. */
  denial: Sign | null = null;
  signature: Sign | null = null;
  roles = new Set<Role>();
  writesBeforeRefusal = 0;
  /** A guard that ends the request by returning something. */
  returnsAnswer = false;

  /** Results of costly calls that showed nothing but repeatable events. */
  readonly repeatedCalls = new Map<FunctionNode, Map<string, { self: Maybe; result: Value }>>();

  constructor(readonly isGuard: boolean) {}
}

export class TraceRecord {
  writes: Write[] = [];
  effects: Effect[] = [];
  /** Code that a signal sets off. It is traced apart, since its writes are downstream effects. */
  subscribers: { handler: Value; args: Value[] }[] = [];
  unresolved: Unresolved[] = [];
  /** SQL text that holds request data. */
  injections: Site[] = [];
  validator: Validator | null = null;
  bodyRead: Site | null = null;
  /** The functions entered from the handler, in order. */
  delegates: (Site & { name: string; depth: number })[] = [];
  /** Tenant words, such as `org`, that a filter or a check has named. */
  tenantChecks = new Set<string>();
  stage = new Stage(false);
  request: Outside | undefined;
  /** A unit of work was committed, which saves the rows that were changed in memory. */
  hasCommitted = false;
  /** Something may be auth: a row is found by a token from the request, or a test that was not understood is named like one. */
  mayCheckCaller = false;
  /** The handler itself, under whatever wraps it. */
  handler: FunctionNode | undefined;
  /** Counts all that was noticed, to tell whether a call mattered. */
  events = 0;
  /** Those of the events that a stage need not see twice, such as a reading of the caller. */
  repeatableEvents = 0;
  steps = 0;
  /** Verifiers called so far that throw on a bad token. */
  verifications = 0;
  /** The transaction that takes in every write, as Django's `atomic` does. */
  transaction: number | undefined;
  /** Open transactions and units of work, by connection. */
  open = new Map<unknown, number>();
  /** Models whose callbacks are running. */
  active = new Set<unknown>();

  constructor(
    /** Setup code runs when a module loads. Its writes belong to no entry. */
    readonly isSetup: boolean,
    readonly mostSteps: number,
  ) {}

  notePossibleCheck(): void {
    this.events++;
    this.mayCheckCaller = true;
  }

  noteRepeatable(): void {
    this.events++;
    this.repeatableEvents++;
  }
}
