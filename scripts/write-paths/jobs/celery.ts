import { type Framework, jobEntry } from "../frameworks/entry.ts";
import { lastName } from "../model/ir.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import { runModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import { type FunctionValue, isFunction, type Maybe, option, siteOf, stringOf, unwrapped } from "../trace/values.ts";
import { scheduleText } from "./schedule-text.ts";

const TASK = /^(?:task|shared_task|periodic_task|actor)$/;

function taskName(tracer: Tracer, value: Maybe): string | undefined {
  const [mark] = isFunction(value) ? annotationsOn(tracer, unwrapped(value), TASK) : [];
  return mark && isFunction(value) ? (stringOf(option(mark.args, "name")) ?? unwrapped(value).node.name) : undefined;
}

function tasksOf(tracer: Tracer): FunctionValue[] {
  return tracer.once("celery tasks", () =>
    tracer.program
      .decorated("python", /(?:^|\.)(?:task|shared_task|periodic_task|actor)$/)
      .flatMap(({ path, symbols }) => {
        const scope = runModule(tracer, path)?.scope;
        return symbols
          .map(({ name, parent }) => (parent ? undefined : scope?.own(name)))
          .filter((value): value is FunctionValue => taskName(tracer, value) !== undefined);
      }),
  );
}

export const celery: Framework = {
  name: "celery",
  language: "python",
  packages: /^(?:celery|dramatiq)\b/im,
  call({ name, receiver, args, site, result, path }, tracer) {
    const signature =
      receiver?.kind === "outside" && /^(?:s|si|signature)$/.test(receiver.name) ? receiver.parent : receiver;
    let target = /^(?:delay|apply_async|delay_on_commit|send)$/.test(name) ? taskName(tracer, signature) : undefined;
    const sent = name === "send_task" && path.startsWith("celery") ? stringOf(args[0]) : undefined;
    if (sent)
      target =
        tasksOf(tracer)
          .map((task) => taskName(tracer, task))
          .find((each) => each === sent || each === lastName(sent)) ?? sent;
    if (!target) return undefined;
    tracer.write(site, { kind: "queue-publish", target, inputs: args });
    return result;
  },
  discover(tracer) {
    const { program } = tracer;
    const beat = scheduleText(
      program,
      program.mentioning("python", /beat_schedule|add_periodic_task/i).map(({ path }) => path),
    );
    return tasksOf(tracer).map((task) => {
      const name = taskName(tracer, task) ?? "";
      const handler = unwrapped(task);
      const isScheduled =
        new RegExp(
          `["']task["']\\s*:\\s*["'](?:[\\w.]*\\.)?${name.replace(/\W/g, "\\$&")}["']|add_periodic_task\\([\\s\\S]{0,120}?\\b${handler.node.name}\\.s`,
        ).test(beat) || annotationsOn(tracer, handler, /^periodic_task$/).length > 0;
      return jobEntry(
        isScheduled ? "cron-job" : "queue-consumer",
        "celery",
        name,
        siteOf(handler),
        task,
        () => void invoke(tracer, task, []),
        { isScheduled },
      );
    });
  },
};
