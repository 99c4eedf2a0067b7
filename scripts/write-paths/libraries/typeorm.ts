import { snakeCase } from "../../core/inflect.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { baseMatching, lineage } from "../trace/classes.ts";
import type { Call, Library } from "../trace/library.ts";
import { memberOf } from "../trace/members.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  chainOf,
  classOf,
  fieldOf,
  instance,
  itemsOf,
  listOf,
  type Maybe,
  marked,
  option,
  stringOf,
} from "../trace/values.ts";
import { columnsOf, modelIn, operationOf, rowsOf, saveOperation, writeTable } from "./rows.ts";
import { checkSplice } from "./sql.ts";

const OPERATIONS = {
  insert: /^insert$/,
  update: /^(?:update|increment|decrement|softDelete|softRemove|restore|recover)$/,
  delete: /^(?:delete|remove|clear)$/,
  upsert: /^(?:save|upsert)$/,
};

function tableOf(tracer: Tracer, model: ClassValue | undefined): string | undefined {
  for (const each of model ? lineage(tracer, model) : []) {
    const [entity] = annotationsOn(tracer, each, /^Entity$/);
    if (entity) return stringOf(entity.args[0]) ?? stringOf(option(entity.args, "name")) ?? snakeCase(each.node.name);
  }
  return undefined;
}

const entityIn = (tracer: Tracer, value: Maybe): ClassValue | undefined =>
  tableOf(tracer, modelIn(value)) ? modelIn(value) : undefined;

/** The entity of the repository or builder that the call is made on. */
function entityOf(tracer: Tracer, { callee, scope }: Call): ClassValue | undefined {
  const links = chainOf(callee);
  const self = links.at(-1)?.parent;
  const own = classOf(self);
  if (self && own) memberOf(tracer, self, "super", scope, 0);
  const candidates = [
    ...links.flatMap((link) => [
      link.marks?.model,
      /Repository$|^createQueryBuilder$/.test(link.name) ? link.args?.[0] : undefined,
      link.types?.[0],
    ]),
    self,
    itemsOf(fieldOf(self, "super"))[0],
    ...(own
      ? lineage(tracer, own).flatMap((each) => [
          each.types?.[0],
          annotationsOn(tracer, each, /Repository$/)[0]?.args[0],
        ])
      : []),
  ];
  return candidates.map((candidate) => entityIn(tracer, candidate)).find(Boolean);
}

export const typeorm: Library = {
  languages: ["javascript"],
  call(call, tracer) {
    const { path, name, args, callee, result, receiver } = call;
    if (!/^(?:@nestjs\/)?typeorm\b/.test(path) && !baseMatching(tracer, receiver, /^typeorm/)) return undefined;
    const given = entityIn(tracer, args[0]);
    if (/^(?:and|or)?[wW]here$/.test(name) && args[0]?.kind === "text") checkSplice(tracer, args[0], call);
    if (/^(?:into|from)$/.test(name) && callee.marks?.writes) {
      for (const write of callee.marks.writes) write.target = tableOf(tracer, given) ?? stringOf(args[0]) ?? null;
      return result;
    }
    if (/^(?:withRepository|getCustomRepository)$/.test(name) && args[0])
      return marked(args[0].kind === "class" ? instance(args[0]) : args[0], { transaction: callee.marks?.transaction });
    const model = args[0]?.kind === "class" ? given : (entityOf(tracer, call) ?? given);
    const operation = callee.marks?.writes ? undefined : operationOf(name, OPERATIONS);
    if (operation) {
      const isBuilder = path.includes("createQueryBuilder");
      const table =
        tableOf(tracer, model) ??
        (/Repository|QueryBuilder/.test(path) && !isBuilder ? undefined : stringOf(args[0])) ??
        (isBuilder ? "" : undefined);
      if (table === undefined) return undefined;
      const own = name === "save" ? saveOperation(classOf(receiver) === model ? receiver : args.at(-1)) : operation;
      const written = writeTable(tracer, call, "typeorm-write", table, own, { columns: columnsOf(tracer, model) });
      return name === "save" && model ? rowsOf(model) : written;
    }
    if (name === "createQueryBuilder") return result;
    if (!model) return undefined;
    if (/^(?:create|merge|preload)$/.test(name))
      return name === "merge" ? args[0] : { ...instance(model), fields: new Map([["super", listOf(args)]]) };
    if (/^(?:find\w*|get(?:One|Many)\w*)$/.test(name))
      return rowsOf(
        model,
        undefined,
        chainOf(result).flatMap((link) => link.args ?? []),
      );
    return undefined;
  },
};
