// Events within the process. What their subscribers write is a downstream effect.

import { runSetup } from "../frameworks/setup.ts";
import { dottedName, lastName } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { baseMatching, findMethod, injected, methodsOf } from "../trace/classes.ts";
import type { Library } from "../trace/library.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import { isFunction, nameOf, stringOf, stringsOf, type Value } from "../trace/values.ts";

const EMITTER = /^(?:events|eventemitter\d|mitt|emittery|@nestjs\/event-emitter)\b/;

export function subscribersOf(tracer: Tracer, event: string): Value[] {
  const { program } = tracer;
  tracer.once("subscribers", () => {
    if (/^(?:node:)?(?:events|eventemitter\d|mitt|emittery)$/m.test(program.packages("javascript")))
      runSetup(
        tracer,
        program.mentioning("javascript", /(?:[eE]mitter|[eE]vents?|[bB]us)\s*\.\s*(?:on|once|addListener)\(/),
        { creates: /^$/, registers: /^(?:on|once|addListener)\(/ },
      );
    for (const of of classesIn(tracer, [
      ...program.decorated("javascript", /^OnEvent$/),
      ...program.decorated("java", /EventListener$/),
    ]))
      for (const method of methodsOf(tracer, of, injected(of)))
        for (const { name, args } of annotationsOn(tracer, method, /^(?:OnEvent|\w*EventListener)$/))
          for (const key of name === "OnEvent"
            ? stringsOf(args[0])
            : [lastName(dottedName(method.node.parameters[0]?.type))])
            tracer.register(`on ${key}`, method);
    for (const of of classesIn(
      tracer,
      program.sources("php").filter(({ path }) => path.includes("/Listeners/")),
    )) {
      const handle = findMethod(tracer, of, "handle", injected(of));
      if (handle) tracer.register(`on ${lastName(dottedName(handle.node.parameters[0]?.type))}`, handle);
    }
  });
  return tracer.registered(`on ${event}`);
}

export const events: Library = {
  languages: ["javascript", "java"],
  call({ path, name, args, site, result, receiver }, tracer) {
    if (
      !EMITTER.test(path) &&
      name !== "publishEvent" &&
      !(/^(?:on|emit)$/.test(name) && baseMatching(tracer, receiver, EMITTER))
    )
      return undefined;
    const [first, handler] = args;
    if (/^(?:on|once|addListener)$/.test(name) && isFunction(handler)) {
      if (tracer.record.isSetup) tracer.register(`on ${stringOf(first)}`, handler);
    } else if (/^(?:emit(?:Async)?|publishEvent)$/.test(name))
      tracer.write(site, {
        kind: "event-emit",
        target: (first?.kind === "outside" ? "" : nameOf(first)) || "event",
        inputs: args,
      });
    else return undefined;
    return result;
  },
};
