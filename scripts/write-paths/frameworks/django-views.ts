// What Django's and REST framework's own views, forms and serializers do, since their code is not in the project.

import { djangoRows, djangoTable, metaOption } from "../libraries/django-orm.ts";
import { bodyOf, parameterValue } from "../libraries/request.ts";
import { plainResult, writeTable } from "../libraries/rows.ts";
import { checkedBody } from "../libraries/validators.ts";
import { callMember, construct, invoke } from "../trace/calls.ts";
import { baseMatching, findMember, findMethod } from "../trace/classes.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  type ClassValue,
  classOf,
  fieldOf,
  isNull,
  itemsOf,
  type Maybe,
  NONE,
  type ObjectValue,
  option,
  positional,
  siteOf,
  unknown,
  type Value,
} from "../trace/values.ts";

export const VIEW = /^(?:rest_framework|django\.views|django\.contrib\.auth\.views)\b.*(?:View|ViewSet|Mixin)$/;
const SERIALIZER = /^(?:rest_framework\w*|taggit)\..*Serializer$|^django\.(?:forms|contrib\.auth\.forms)\b.*Form$/;

function onSerializer(tracer: Tracer, call: Call, self: ObjectValue, of: ClassValue, isForm: boolean): Maybe {
  const { name, args, scope, site } = call;
  const given = itemsOf(fieldOf(self, "super"));
  const existing = option(given, "instance") ?? (isForm ? undefined : positional(given)[0]);
  const model = metaOption(tracer, of, "model") ?? unknown();
  if (name === "is_valid") {
    tracer.validated(isForm ? "other" : "drf-serializer", of.node.name, site);
    return unknown();
  }
  const isUpdate = name === "update" || (name === "save" && existing !== undefined && !isNull(existing));
  const own = name === "save" && !isForm ? findMethod(tracer, of, isUpdate ? "update" : "create", self) : undefined;
  if (own) return invoke(tracer, own, isUpdate && existing ? [existing, checkedBody()] : [checkedBody()]);
  const table = djangoTable(tracer, model);
  if (!table || !/^(?:save|create|update)$/.test(name)) return name === "save_m2m" ? NONE : undefined;
  const row = existing && classOf(existing) ? existing : djangoRows(model);
  if (option(args, "commit")?.kind === "constant") return row;
  if (classOf(row) && findMethod(tracer, classOf(row) ?? of, "save", row))
    callMember(tracer, row, "save", [], scope, site.line);
  else writeTable(tracer, { ...call, receiver: row }, "django-orm-write", table, isUpdate ? "update" : "insert");
  return row;
}

function onView(tracer: Tracer, call: Call, self: ObjectValue, of: ClassValue): Maybe {
  const { name, args, site, scope } = call;

  const send = (receiver: Value, method: string, ...given: Value[]): Value =>
    callMember(tracer, receiver, method, given, scope, site.line);
  const named = (fields: Record<string, Value>): Value => ({
    kind: "object",
    isNamed: true,
    fields: new Map(Object.entries(fields)),
  });
  const declared = (field: string): Maybe => findMember(tracer, of, field, self);
  switch (name) {
    case "get_serializer_class":
    case "get_form_class":
      return declared("serializer_class") ?? declared("form_class") ?? unknown();
    case "get_serializer":
    case "get_form": {
      const type = send(self, `${name}_class`);
      return type.kind === "class" ? construct(tracer, type, args, scope, site.line) : unknown("serializer");
    }
    case "get_queryset": {
      const serializer = classOf(declared("serializer_class") ?? declared("form_class"));
      const model =
        declared("queryset") ?? declared("model") ?? (serializer && metaOption(tracer, serializer, "model"));
      return model && djangoTable(tracer, model) ? djangoRows(model) : unknown("queryset");
    }
    case "filter_queryset":
      return args[0];
    case "get_object": {
      const rows = send(self, "get_queryset");
      return djangoTable(tracer, rows) ? djangoRows(rows, rows, [parameterValue()]) : unknown("object");
    }
    case "create":
    case "update":
    case "partial_update": {
      if (name === "partial_update" && findMethod(tracer, of, "update", self)) return send(self, "update", ...args);
      const serializer = send(
        self,
        "get_serializer",
        ...(name === "create" ? [] : [send(self, "get_object")]),
        named({ data: bodyOf(tracer, site) }),
      );
      send(serializer, "is_valid");
      return send(self, name === "create" ? "perform_create" : "perform_update", serializer);
    }
    case "destroy":
      return send(self, "perform_destroy", send(self, "get_object"));
    case "perform_create":
    case "perform_update":
      return send(args[0] ?? unknown("serializer"), "save");
    case "perform_destroy":
      return send(args[0] ?? unknown("object"), "delete");
    case "post":
    case "delete":
    case "form_valid":
      return onFormView(tracer, call, self, of, send);
    default:
      return undefined;
  }
}

function onFormView(
  tracer: Tracer,
  call: Call,
  self: ObjectValue,
  of: ClassValue,
  send: (receiver: Value, method: string, ...given: Value[]) => Value,
): Maybe {
  const kind = /(Create|Update|Delete|Form)View$/.exec(
    baseMatching(tracer, of, /^django.*(?:Create|Update|Delete|Form)View$/)?.path ?? "",
  )?.[1];
  if (!kind) return undefined;
  if (call.name !== "form_valid") {
    if (kind !== "Delete")
      tracer.validated("other", classOf(findMember(tracer, of, "form_class"))?.node.name ?? "model form", siteOf(of));
    return send(self, "form_valid", send(self, "get_form"));
  }
  const rows = kind === "Form" ? NONE : send(self, "get_object");
  if (kind === "Delete") return send(rows, "delete");
  const table = djangoTable(tracer, rows);
  if (table)
    writeTable(tracer, { ...call, receiver: rows }, "django-orm-write", table, kind === "Create" ? "insert" : "update");
  return plainResult();
}

export const djangoViews: Library = {
  languages: ["python"],
  member(of, name, tracer) {
    if (/^(?:validated|cleaned)_data$/.test(name) && baseMatching(tracer, of, SERIALIZER)) return checkedBody();
    return name === "kwargs" && baseMatching(tracer, of, VIEW) ? parameterValue() : undefined;
  },
  call(call, tracer) {
    const { receiver } = call;
    if (receiver?.kind !== "object" || !receiver.of) return undefined;
    const serializer = baseMatching(tracer, receiver, SERIALIZER);
    if (serializer) return onSerializer(tracer, call, receiver, receiver.of, serializer.path.endsWith("Form"));
    return baseMatching(tracer, receiver, VIEW) ? onView(tracer, call, receiver, receiver.of) : undefined;
  },
};
