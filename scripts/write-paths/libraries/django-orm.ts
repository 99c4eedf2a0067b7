import { basename } from "node:path";
import { parentOf } from "../../core/paths.ts";
import { djangoSetting } from "../frameworks/django-settings.ts";
import { dottedName } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { callMember, construct, invoke } from "../trace/calls.ts";
import { baseMatching, fieldValue, findField, findMember, findMethod } from "../trace/classes.ts";
import { readsIdentity } from "../trace/identity.ts";
import type { Call, Library } from "../trace/library.ts";
import { classesIn, runModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  classOf,
  flatItems,
  instance,
  isFunction,
  listOf,
  type Maybe,
  marked,
  option,
  outside,
  pathOf,
  stringOf,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";
import { classNamed, operationOf, plainResult, reachedThrough, rowsOf, saveOperation, writeTable } from "./rows.ts";

const MODEL_BASE =
  /^django\..*(?:\.Model|Abstract\w*User)$|^(?:model_utils|mptt|django_extensions|polymorphic|treebeard|safedelete)\..*(?:Model|Node)$/;
const OPERATIONS = {
  insert: /^a?(?:create|bulk_create|get_or_create|create_user|create_superuser)$/,
  update: /^a?(?:update|bulk_update)$/,
  delete: /^a?delete$/,
  upsert: /^a?(?:save|update_or_create)$/,
};
const QUERIES =
  /^a?(?:all|filter|exclude|get|first|last|latest|earliest|order_by|select_related|prefetch_related|select_for_update|annotate|distinct|only|defer|using|none|get_queryset|iterator)$/;

export const isDjangoModel = (tracer: Tracer, value: Maybe): boolean =>
  baseMatching(tracer, value, MODEL_BASE) !== undefined;
const stockUser = (): Value => outside("django user", { library: "django", table: "auth_user", filters: [] });

export function metaOption(tracer: Tracer, of: ClassValue, name: string): Maybe {
  const meta = findMember(tracer, of, "Meta");
  return meta?.kind === "class" ? findMember(tracer, meta, name) : undefined;
}

export function djangoTable(tracer: Tracer, value: Maybe): string | undefined {
  const model = value?.marks?.model ?? classOf(value);
  if (!model)
    return value?.marks?.library === "django"
      ? value.marks.table
      : pathOf(value) === "django.contrib.auth.models.User"
        ? "auth_user"
        : undefined;
  if (!isDjangoModel(tracer, model)) return undefined;
  const folder = parentOf(model.scope.module.path).replace(/(?:^|\/)models(?:\/.*)?$/, "");
  const label =
    /^\s+label\s*=\s*["'](\w+)/m.exec(tracer.program.text(`${folder}/apps.py`))?.[1] ??
    basename(folder || tracer.program.scan.root);
  const hasMeta = model.node.fields.some(({ name }) => name === "Meta");
  const own = (name: string): string | undefined => (hasMeta ? stringOf(metaOption(tracer, model, name)) : undefined);
  return own("db_table") ?? `${own("app_label") ?? label}_${model.node.name.toLowerCase()}`;
}

export function userModel(tracer: Tracer, near: string): Value {
  const name = stringOf(djangoSetting(tracer, near, "AUTH_USER_MODEL"))?.split(".")[1];
  const files = tracer.program.declaring("python", name ?? "").map(({ file }) => file);
  return classesIn(tracer, files).find((each) => each.node.name === name && isDjangoModel(tracer, each)) ?? stockUser();
}

export const djangoRows = (model: Value, from?: Value, args: Value[] = []): Value => {
  const of = model.marks?.model ?? classOf(model);
  return of ? rowsOf(of, from, args) : stockUser();
};

function relatedModel(tracer: Tracer, owner: ClassValue, field: Value): Maybe {
  const given = field.kind === "outside" ? (option(field.args, "to") ?? field.args?.[0]) : undefined;
  const name = stringOf(given)?.split(".").at(-1);
  if (pathOf(given).includes("AUTH_USER_MODEL")) return userModel(tracer, owner.scope.module.path);
  return name === "self" ? owner : name ? classNamed(tracer, owner, name) : given;
}

function linkTable(tracer: Tracer, owner: ClassValue, name: string, field: Value): string | undefined {
  if (field.kind !== "outside" || !/ManyToMany|TaggableManager/.test(field.name)) return undefined;
  if (field.name === "TaggableManager") return "taggit_taggeditem";
  const through = option(field.args, "through");
  const model = stringOf(through) ? classNamed(tracer, owner, stringOf(through)?.split(".").at(-1) ?? "") : through;
  return (
    djangoTable(tracer, model) ?? stringOf(option(field.args, "db_table")) ?? `${djangoTable(tracer, owner)}_${name}`
  );
}

/** The other side of a relation: `post.comment_set`, or a `related_name`. */
function reverseRelation(
  tracer: Tracer,
  of: ClassValue,
  name: string,
): { model: ClassValue; link?: string } | undefined {
  const models = tracer.once("django models", () =>
    classesIn(
      tracer,
      tracer.program.sources("python").filter(({ path }) => /(?:^|\/)models(?:\.py$|\/)/.test(path)),
    ),
  );
  return tracer.once(`django reverse ${of.scope.module.path} ${of.name} ${name}`, () => {
    for (const model of models ?? []) {
      const lower = model.node.name.toLowerCase();
      for (const field of model.node.fields.filter(({ value }) =>
        /ForeignKey|OneToOne|ManyToMany/.test(dottedName(value)),
      )) {
        const value = fieldValue(tracer, field, model, model);
        if (value.kind !== "outside") continue;
        const accessor =
          stringOf(option(value.args, "related_name")) ?? (value.name.includes("OneToOne") ? lower : `${lower}_set`);
        if (accessor === name && classOf(relatedModel(tracer, model, value))?.node === of.node)
          return { model, link: linkTable(tracer, model, field.name, value) };
      }
    }
    return undefined;
  });
}

function modelMember(tracer: Tracer, of: Value, model: ClassValue, name: string): Maybe {
  const declared = findField(tracer, model, name);
  const value = declared && fieldValue(tracer, ...declared, model);
  const manager = classOf(value?.kind === "outside" ? value.parent : value);
  if (manager && baseMatching(tracer, manager, /Manager|QuerySet/)) return instance(manager, { model, filters: [] });
  if (name === "objects" || name === "_default_manager") return rowsOf(model);
  if (of.kind === "class") return undefined;
  if (declared && value?.kind === "outside" && /ForeignKey|OneToOne|ManyToMany|TaggableManager/.test(value.name)) {
    const related = relatedModel(tracer, declared[1], value) ?? unknown();
    return marked(djangoRows(related, of), { link: linkTable(tracer, model, name, value) });
  }
  const reverse =
    declared || name in OPERATIONS || QUERIES.test(name) || /^(?:save|id|pk|create)$/.test(name)
      ? undefined
      : reverseRelation(tracer, model, name);
  if (reverse) reachedThrough(tracer, model);
  return reverse && rowsOf(reverse.model, of, [], { link: reverse.link });
}

/** Receivers of `post_save` and the like. What they write is a downstream effect. */
function sendSignals(tracer: Tracer, model: ClassValue | undefined, isDelete: boolean): void {
  const receivers = tracer.once("django receivers", () =>
    tracer.program.decorated("python", /(?:^|\.)receiver$/).flatMap(({ path }) => {
      const scope = runModule(tracer, path)?.scope;
      return [...(scope?.bindings.values() ?? [])].flatMap((value) =>
        typeof value !== "function" && isFunction(value) && value.scope === scope ? [value] : [],
      );
    }),
  );
  for (const receiver of receivers ?? []) {
    for (const { args } of annotationsOn(tracer, receiver, /^receiver$/)) {
      const isSent = flatItems(args).some((signal) => pathOf(signal).endsWith(isDelete ? "_delete" : "_save"));
      if (model && isSent && classOf(option(args, "sender"))?.node === model.node)
        tracer.record.subscribers.push({ handler: receiver, args: [model, rowsOf(model)] });
    }
  }
}

function onRows(tracer: Tracer, call: Call, receiver: Value, table: string): Maybe {
  const { name, args, scope, site } = call;
  const model = receiver.marks?.model ?? classOf(receiver);
  if (/^a?(?:add|remove|set|clear)$/.test(name) && receiver.marks?.filters) {
    const { link } = receiver.marks;
    writeTable(
      tracer,
      call,
      "django-orm-write",
      link ?? table,
      link ? (name.endsWith("add") ? "insert" : name.endsWith("set") ? "upsert" : "delete") : "update",
      { isImplied: Boolean(link) },
    );
    return plainResult();
  }
  const operation = operationOf(name, OPERATIONS);
  if (!operation) {
    if (QUERIES.test(name))
      return receiver.marks?.model && !/get$|first|last/.test(name)
        ? marked(receiver, { filters: args })
        : djangoRows(receiver, receiver, args);
    const isElsewhere =
      model && classOf(receiver)?.node !== model.node && findMethod(tracer, model, name, instance(model));
    return isElsewhere ? callMember(tracer, djangoRows(receiver, receiver), name, args, scope, site.line) : undefined;
  }
  writeTable(tracer, call, "django-orm-write", table, name.endsWith("save") ? saveOperation(receiver) : operation);
  if (!/bulk|^a?update$/.test(name)) sendSignals(tracer, model, operation === "delete");
  const row = djangoRows(receiver);
  return name.includes("_or_") ? listOf([row, unknown()]) : /create/.test(name) ? row : plainResult();
}

export const djangoOrm: Library = {
  languages: ["python"],
  member(of, name, tracer, site) {
    if (name === "user" && pathOf(of) === "request" && /django/i.test(tracer.program.packages("python")))
      return tainted(djangoRows(userModel(tracer, site.file)), readsIdentity(tracer, "request.user", site));
    if (name === "objects" && of.kind === "outside" && djangoTable(tracer, of)) return stockUser();
    if (name === "model" && of.marks?.model && baseMatching(tracer, of, /^django/)) return of.marks.model;
    const model = classOf(of);
    return model && isDjangoModel(tracer, model) ? modelMember(tracer, of, model, name) : undefined;
  },
  call(call, tracer) {
    const { path, args, receiver, site, scope } = call;
    const [first] = args;
    if (path === "django.contrib.auth.get_user_model") return userModel(tracer, site.file);
    if (path === "django.contrib.auth.models.User") return stockUser();
    if (/get_(?:object|list)_or_404$/.test(path) && first && djangoTable(tracer, first))
      return djangoRows(first, first, args.slice(1));
    if (path.endsWith("transaction.on_commit") && isFunction(first)) return invoke(tracer, first, []);
    if (call.name === "model" && receiver?.marks?.model)
      return construct(tracer, receiver.marks.model, args, scope, site.line);
    const isField = receiver?.kind === "outside" && !/^django user(?:\.item)?$/.test(receiver.path);
    const table = isField ? undefined : djangoTable(tracer, receiver);
    return receiver && table ? onRows(tracer, call, receiver, table) : undefined;
  },
};
