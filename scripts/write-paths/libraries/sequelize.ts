import { pluralOf, singularOf, snakeCase } from "../../core/inflect.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { callValue } from "../trace/calls.ts";
import { baseMatching } from "../trace/classes.ts";
import type { Library } from "../trace/library.ts";
import { exportOf, runModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  chainOf,
  classOf,
  entriesOf,
  fieldOf,
  isFunction,
  type Maybe,
  marked,
  outside,
  pathOf,
  scalarOf,
  stringOf,
  type Value,
} from "../trace/values.ts";
import { operationOf, rowsOf, saveOperation, writeTable } from "./rows.ts";
import { associationsBehind } from "./sequelize-associations.ts";

const OPERATIONS = {
  insert: /^(?:create|bulkCreate|findOrCreate|findCreateFind)$/,
  update: /^(?:update|increment|decrement|restore)$/,
  delete: /^(?:destroy|truncate)$/,
  upsert: /^(?:upsert|save)$/,
};

function tableFor(model: string, options: Maybe): string {
  const given = stringOf(fieldOf(options, "tableName"));
  if (given || scalarOf(fieldOf(options, "freezeTableName"))) return given ?? model;
  const word = /[A-Z]?[^A-Z]*$/.exec(model)?.[0] ?? model;
  const plural =
    singularOf(word.toLowerCase()) === word.toLowerCase()
      ? model.slice(0, -word.length) + word[0] + pluralOf(word.toLowerCase()).slice(1)
      : model;
  return scalarOf(fieldOf(options, "underscored")) ? snakeCase(plural) : plural;
}

/** sequelize-cli loads its models by listing a folder, so they are run here instead. */
function modelNamed(tracer: Tracer, name: string): Maybe {
  tracer.once("sequelize models", () => {
    for (const { path } of tracer.program.mentioning("javascript", /\.define\(|extends\s+(?:Sequelize\.)?Model\b/)) {
      const module = runModule(tracer, path);
      const factory = exportOf(tracer, path, "default");
      if (module && isFunction(factory))
        callValue(tracer, factory, [outside("sequelize.Sequelize()"), tracer.root("sequelize")], module.scope, 0);
    }
  });
  return tracer.registered(`sequelize ${name}`).at(-1);
}

function tableOf(tracer: Tracer, value: Maybe): string | undefined {
  const model = classOf(value);
  if (!model) return value?.marks?.library === "sequelize" ? value.marks.table : undefined;
  if (!baseMatching(tracer, model, /^sequelize.*Model$/)) return undefined;
  const [decorator] = annotationsOn(tracer, model, /^Table$/);
  if (!decorator && !model.fields.has("table name")) modelNamed(tracer, model.name);
  return stringOf(model.fields.get("table name")) ?? tableFor(model.node.name, decorator?.args[0]);
}

/** The table that holds an association's key, which is what `addTag` and its like change. */
function associatedTable(tracer: Tracer, table: string, method: string): string | undefined {
  const tableNamed = (model: string): string | undefined => tableOf(tracer, modelNamed(tracer, model));
  const found = associationsBehind(tracer, method).find(({ owner }) => tableNamed(owner) === table);
  if (found?.through) return tableNamed(found.through) ?? found.through;
  return found && (found.kind === "belongsTo" && method.startsWith("set") ? table : tableNamed(found.target));
}

const isRegistry = (of: Value): boolean =>
  (of.kind === "object" && !of.of && of.fields.has("sequelize")) || /^sequelize.*\.models$/.test(pathOf(of));

export const sequelize: Library = {
  languages: ["javascript"],
  member: (of, name, tracer) => (isRegistry(of) ? modelNamed(tracer, name) : undefined),
  call(call, tracer) {
    const { path, name, args, receiver, result } = call;
    const [first, second] = args;
    if (name === "define" && /sequelize/i.test(path) && stringOf(first)) {
      const model = marked(result, {
        library: "sequelize",
        table: tableFor(stringOf(first) ?? "", args[2]),
        schema: second,
      });
      tracer.register(`sequelize ${stringOf(first)}`, model);
      return model;
    }
    if (name === "init" && receiver?.kind === "class" && path.startsWith("sequelize")) {
      const model = stringOf(fieldOf(second, "modelName")) ?? receiver.node.name;
      receiver.fields
        .set("table name", { kind: "constant", value: tableFor(model, second) })
        .set("table columns", first ?? receiver);
      tracer.register(`sequelize ${model}`, receiver);
      return receiver;
    }
    const injected = /^@nestjs\/sequelize\.InjectModel\(\)\.\w+$/.test(path)
      ? chainOf(receiver)[0]?.args?.[0]
      : undefined;
    const subject = injected ?? receiver;
    const table = tableOf(tracer, subject);
    if (
      !table ||
      !subject ||
      (subject.kind === "outside" && !subject.args && subject.name !== "item" && subject.name !== "[]")
    )
      return undefined;
    const linked = associatedTable(tracer, table, name);
    if (linked)
      return writeTable(tracer, call, "sequelize-write", linked, name.startsWith("remove") ? "delete" : "upsert", {
        isImplied: true,
        columns: undefined,
      });
    const model = classOf(subject);
    const operation = operationOf(name, OPERATIONS);
    const columns = entriesOf(subject.marks?.schema ?? model?.fields.get("table columns")).map(([column]) => column);
    if (operation)
      writeTable(
        tracer,
        call,
        "sequelize-write",
        table,
        name === "save" ? saveOperation(subject) : operation,
        columns.length > 0 ? { columns } : {},
      );
    else if (!/^(?:find\w+|build|scope|unscoped|reload|set|\(\))$/.test(name)) return undefined;
    const rows = model ? rowsOf(model, subject, args) : marked(result, { filters: args });
    return name === "build" ? marked(rows, { operation: "insert" }) : rows;
  },
};
