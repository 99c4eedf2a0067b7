import type { Call, Library } from "../trace/library.ts";
import type { Operation, Write } from "../trace/record.ts";
import type { Tracer } from "../trace/tracer.ts";
import { entriesOf, fieldOf, flatItems, type Maybe, marked, nameOf } from "../trace/values.ts";
import { operationOf, writeTable } from "./rows.ts";

const OPERATIONS = {
  insert: /^create(?:Many(?:AndReturn)?)?$/,
  update: /^update(?:Many(?:AndReturn)?)?$/,
  delete: /^delete(?:Many)?$/,
  upsert: /^(?:upsert|connectOrCreate)$/,
};

interface Model {
  table: string;
  /** Each field's type. */
  types: Map<string, string>;
}

/** By the name that the client gives each: its own, with a small first letter. */
function models(tracer: Tracer): Map<string, Model> {
  return tracer.once("prisma models", () => {
    const { tree } = tracer.program.scan.context;
    const blocks = tree.matching(/\.prisma$/).flatMap((path) => [
      ...tree
        .text(path)
        .replace(/\/\/.*/g, "")
        .matchAll(/^\s*model\s+(\w+)\s*\{([\s\S]*?)^\s*\}|^\s*model\s+(\w+)\s*\{(.*)\}/gm),
    ]);
    return new Map(
      blocks.map((found): [string, Model] => {
        const [name, body] = [found[1] ?? found[3] ?? "", found[2] ?? found[4] ?? ""];
        const types = new Map(
          [...body.matchAll(/^\s*(\w+)[ \t]+(\w+)/gm)].map(([, field = "", type = ""]) => [field, delegateOf(type)]),
        );
        return [delegateOf(name), { table: /@@map\(\s*(?:name:\s*)?"([^"]+)"/.exec(body)?.[1] ?? name, types }];
      }),
    );
  });
}

const delegateOf = (model: string): string => model.replace(/^./, (first) => first.toLowerCase());

/** What a write's data does to related models. */
function nestedWrites(tracer: Tracer, model: Model | undefined, data: Maybe, depth = 0): [string, Operation][] {
  return flatItems(data && depth < 4 ? [data] : [])
    .flatMap(entriesOf)
    .flatMap(([field, actions]) => {
      const related = models(tracer).get(model?.types.get(field) ?? "");
      return entriesOf(related && actions).flatMap(([action, given]): [string, Operation][] => {
        const operation = operationOf(action, OPERATIONS);
        return related && operation
          ? [[related.table, operation], ...nestedWrites(tracer, related, fieldOf(given, "data") ?? given, depth + 1)]
          : [];
      });
    });
}

function isClient(tracer: Tracer, { path, receiver, args }: Call): boolean {
  if (/PrismaClient|TransactionClient|^@prisma\/client|PrismaService/.test(path))
    return /\w/.test(nameOf(receiver)) || nameOf(receiver) === "[]";
  // A client from somewhere unseen is known by the schema's model and by the shape of the call.
  return (
    models(tracer).has(nameOf(receiver)) &&
    (/prisma/i.test(path) || Boolean(fieldOf(args[0], "data") ?? fieldOf(args[0], "where")))
  );
}

export const prisma: Library = {
  languages: ["javascript"],
  call(call, tracer) {
    const operation = operationOf(call.name, OPERATIONS);
    if (!operation || call.receiver?.kind !== "outside" || call.receiver.args || !isClient(tracer, call))
      return undefined;
    const delegate = nameOf(call.receiver);
    const model = models(tracer).get(delegate);
    if (!model && models(tracer).size > 0 && delegate !== "[]") return undefined;
    const table = delegate === "[]" ? null : (model?.table ?? delegate.replace(/^./, (first) => first.toUpperCase()));
    const result = writeTable(tracer, call, "prisma-write", table, operation, {
      columns: [...(model?.types.keys() ?? [])],
    });
    const [main] = result.marks?.writes ?? [];
    const nested = ["data", "create", "update"].flatMap((key) =>
      nestedWrites(tracer, model, fieldOf(call.args[0], key)),
    );
    if (!main || nested.length === 0) return result;
    main.transaction ??= tracer.nextId();
    const more = nested.map(
      ([target, own]): Write =>
        tracer.write(call.site, {
          kind: "prisma-write",
          target,
          operation: own,
          transaction: main.transaction,
          isImplied: true,
        }),
    );
    return marked(result, { writes: [main, ...more] });
  },
};
