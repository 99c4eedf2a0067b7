import { snakeCase } from "../../core/inflect.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { runCallbacks } from "../trace/calls.ts";
import { baseMatching, injected } from "../trace/classes.ts";
import type { Library } from "../trace/library.ts";
import { memberOf } from "../trace/members.ts";
import type { Tracer } from "../trace/tracer.ts";
import { argsAt, type ClassValue, classOf, fieldOf, itemsOf, marked, NONE, option, stringOf } from "../trace/values.ts";
import { commitRows, modelIn, rowsOf, saveOperation, unitOfWork, writeChange, writeTable } from "./rows.ts";

export function doctrineTable(tracer: Tracer, model: ClassValue | undefined): string | undefined {
  if (!model) return undefined;
  // Before attributes, the mapping was written in doc comments.
  const text = tracer.program.text(model.scope.module.path);
  if (annotationsOn(tracer, model, /^Entity$/).length === 0 && !/@(?:ORM\\)?Entity\b/.test(text)) return undefined;
  const [table] = annotationsOn(tracer, model, /^Table$/);
  const name =
    stringOf(option(table?.args, "name") ?? table?.args[0]) ??
    /@(?:ORM\\)?Table\(\s*name\s*=\s*"([^"]+)"/.exec(text)?.[1];
  return name?.replaceAll("`", "") ?? snakeCase(model.node.name);
}

export const doctrine: Library = {
  languages: ["php"],
  assign(of, _, __, tracer, site) {
    const table = of.marks?.filters ? doctrineTable(tracer, classOf(of)) : undefined;
    if (table) writeChange(tracer, of, "doctrine-write", table, site, unitOfWork(tracer));
  },
  call(call, tracer) {
    const { path, name, args, receiver, result, scope } = call;
    // A form sets the fields of the row that it was made with.
    const edited = /^(?:handleRequest|submit)$/.test(name) ? argsAt(receiver, /^createForm$/)?.[1] : undefined;
    if (edited) doctrine.assign?.(edited, "form", edited, tracer, call.site);
    if (!/^Doctrine\\|getDoctrine|getManager|^\?.*(?:em|[mM]anager)\.\w+$/.test(path)) return undefined;
    const given = modelIn(args[0]);
    const table = doctrineTable(tracer, given);
    if (name === "flush") commitRows(tracer, call);
    if (/^(?:wrapInTransaction|transactional)$/.test(name))
      return tracer.inTransaction(() => runCallbacks(tracer, args, receiver ? [receiver] : []) ?? NONE);
    if (table && /^(?:persist|remove)$/.test(name))
      return writeTable(tracer, call, "doctrine-write", table, name === "remove" ? "delete" : saveOperation(args[0]), {
        transaction: unitOfWork(tracer),
      });
    if (table && given && name === "getRepository") {
      const own = option(annotationsOn(tracer, given, /^Entity$/)[0]?.args, "repositoryClass");
      return marked(own?.kind === "class" ? injected(own) : result, { model: given });
    }
    if (!/^(?:find\w*|getReference|get\w*Result)$/.test(name)) return undefined;
    if (receiver && baseMatching(tracer, receiver, /Repository$/)) memberOf(tracer, receiver, "super", scope, 0);
    const model =
      (args[0]?.kind === "class" ? given : undefined) ??
      receiver?.marks?.model ??
      classOf(itemsOf(fieldOf(receiver, "super"))[1]);
    return model && rowsOf(model, undefined, args);
  },
};
