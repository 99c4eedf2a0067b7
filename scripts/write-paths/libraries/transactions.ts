// Transactions that a client opens. Those that take in all that runs, as Rails's do, are with their libraries.

import { annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import type { Library } from "../trace/library.ts";
import { flatItems, isFromRequest, isFunction, marked, NONE } from "../trace/values.ts";
import { connectionKey } from "./rows.ts";

const OPENS =
  /^(?:\$?transaction|Transaction|begin|Begin|BeginTx|Beginx|BeginTxx|MustBegin|BeginFunc|withTransaction|RunInTx|tx|build_transaction)$/;

export const clientTransactions: Library = {
  languages: ["javascript", "go", "rust"],
  call({ name, receiver, args, result }, tracer) {
    if (!receiver || isFromRequest(receiver)) return undefined;
    const work = args.find(isFunction);
    if (work && receiver.marks?.transaction && /^(?:execute|run)$/.test(name)) return invoke(tracer, work, [receiver]);
    if (!OPENS.test(name)) return undefined;
    const transaction = receiver.marks?.transaction ?? tracer.nextId();
    tracer.record.events++;
    const batch = flatItems(args).flatMap(({ marks }) => marks?.writes ?? []);
    for (const write of batch) write.transaction = transaction;
    // better-sqlite3 gives back a function that runs the work on the one connection.
    if (work && /better-sqlite3|bun:sqlite/.test(result.path) && !result.path.includes("drizzle"))
      return { ...work, marks: { library: "atomic" } };
    const client = marked(receiver.kind === "outside" ? receiver : result, { transaction });
    if (!work) return client;
    const { open } = tracer.record;
    const isSession = name === "withTransaction" && receiver.kind === "outside";
    if (isSession) open.set(connectionKey(receiver), transaction);
    const value = invoke(tracer, work, [client]);
    if (isSession) open.delete(connectionKey(receiver));
    return value;
  },
};

export const connectionTransactions: Library = {
  call({ name, receiver, path }, tracer) {
    if (receiver?.kind !== "outside") return undefined;
    const { record } = tracer;
    const isFacade = /(?:^|\\)DB\./.test(path);
    if (/^(?:beginTransaction|startTransaction)$/.test(name)) {
      record.events++;
      if (isFacade) record.transaction = tracer.nextId();
      else record.open.set(connectionKey(receiver), tracer.nextId());
      return NONE;
    }
    if (/^commit(?:Transaction)?$/.test(name)) {
      if (isFacade) record.transaction = undefined;
      record.open.delete(connectionKey(receiver));
    }
    return undefined;
  },
};

const ATOMIC = /^(?:Transactional|Transaction|atomic)$/;

export const declaredTransactions: Library = {
  enter(entered, run, tracer) {
    const isAtomic = [entered, entered.owner].some((each) => each && annotationsOn(tracer, each, ATOMIC).length > 0);
    return isAtomic ? tracer.inTransaction(run) : undefined;
  },
};
