// Jobs that are classes: ActiveJob and Sidekiq in Ruby, and Laravel's queued jobs.

import { callWith, type Entry, type Framework, jobEntry } from "../frameworks/entry.ts";
import { camelCase, isRecordClass } from "../libraries/active-record.ts";
import { rowsOf } from "../libraries/rows.ts";
import { dottedName, visitNodes } from "../model/ir.ts";
import { callMember, construct } from "../trace/calls.ts";
import { baseMatching, findMethod, injected } from "../trace/classes.ts";
import { evaluate, lookUp } from "../trace/evaluate.ts";
import { rubyClass } from "../trace/linking/ruby.ts";
import { classesIn, loadModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import { type ClassValue, chainOf, classOf, type Maybe, siteOf, stringOf } from "../trace/values.ts";
import { scheduleText } from "./schedule-text.ts";

const RUBY_JOB = /^(?:ActiveJob::Base|ApplicationJob|Sidekiq::(?:Worker|Job))$/;

/** ActiveJob passes records themselves, under their models' names. */
function recordNamed(tracer: Tracer, job: ClassValue, name: string): Maybe {
  const model = job.scope.module.language === "ruby" ? rubyClass(tracer, camelCase(name), siteOf(job).file) : undefined;
  return model && isRecordClass(tracer, model) ? rowsOf(model) : undefined;
}

function consumer(tracer: Tracer, framework: string, of: ClassValue, method: string, schedule: string): Entry[] {
  const handler = findMethod(tracer, of, method, injected(of));
  if (!handler) return [];
  const isScheduled = new RegExp(`\\b${of.node.name}\\b`).test(schedule);
  return [
    jobEntry(
      isScheduled ? "cron-job" : "queue-consumer",
      framework,
      of.name,
      siteOf(handler),
      handler,
      () => void callWith(tracer, handler, ({ name }) => recordNamed(tracer, of, name)),
      { isScheduled, name: of.name },
    ),
  ];
}

/** whenever's `runner "Report.rebuild"`. */
function runners(tracer: Tracer): Entry[] {
  return tracer.program
    .sources("ruby")
    .filter(({ path }) => /(?:^|\/)config\/schedule\.rb$/.test(path))
    .flatMap(({ path }) => {
      const module = loadModule(tracer, path);
      const found: Entry[] = [];
      visitNodes({ kind: "block", body: module?.unit.body ?? [] }, (node) => {
        if (!module || node.kind !== "call" || dottedName(node) !== "runner" || !node.args[0]) return;
        const code = stringOf(evaluate(tracer, node.args[0], module.scope)) ?? "";
        const [first = "", ...methods] = code.replace(/\(.*?\)/g, "").split(".");
        const run = (): void =>
          void methods.reduce(
            (value, name) => callMember(tracer, value, name, [], module.scope, node.line),
            lookUp(tracer, first, module.scope, node.line),
          );
        if (!/\.perform_/.test(code))
          found.push(
            jobEntry("cron-job", "whenever", null, { file: path, line: node.line }, undefined, run, {
              isScheduled: true,
              name: code,
            }),
          );
      });
      return found;
    });
}

export const rubyJobs: Framework = {
  name: "activejob",
  language: "ruby",
  packages: /^(?:rails|railties|activejob|sidekiq)\b/m,
  call({ name, callee, args, site, result, scope }, tracer) {
    const start = chainOf(callee).at(-1);
    const of = classOf(start?.parent);
    if (/^deliver(?:_later|_now)?$/.test(name)) {
      const isQueued = name === "deliver_later";
      tracer.write(site, {
        kind: isQueued ? "queue-publish" : "external-api-write",
        target: isQueued ? (of?.name ?? "mailer") : "email",
        isSelfServed: true,
      });
      return result;
    }
    if (name === "perform_now" && of) return callMember(tracer, injected(of), "perform", args, scope, site.line);
    if (!/^perform_(?:later|async|in|at|bulk)$/.test(name)) return undefined;
    tracer.write(site, {
      kind: "queue-publish",
      target: of?.name ?? (/^[A-Z][\w:]*/.exec(callee.path)?.[0] || null),
      inputs: args,
    });
    return result;
  },
  discover(tracer) {
    const { program } = tracer;
    const schedule = scheduleText(
      program,
      program.scan.context.tree.matching(
        /(?:^|\/)config\/(?:schedule\.(?:rb|yml)|recurring\.yml|sidekiq\w*\.yml|initializers\/(?:cron|good_job|sidekiq)\w*\.rb)$/,
      ),
    );
    const files = program.sources("ruby").filter(({ symbols }) => symbols.some(({ name }) => name === "perform"));
    const jobs = classesIn(tracer, files).flatMap((of) => {
      const base = baseMatching(tracer, of, RUBY_JOB);
      return base
        ? consumer(tracer, base.path.startsWith("Sidekiq") ? "sidekiq" : "activejob", of, "perform", schedule)
        : [];
    });
    return [...jobs, ...runners(tracer)];
  },
};

const isQueued = (tracer: Tracer, of: ClassValue | undefined): of is ClassValue =>
  baseMatching(tracer, of, /ShouldQueue$/) !== undefined;

export const laravelJobs: Framework = {
  name: "laravel",
  language: "php",
  packages: /^(?:laravel\/framework|Illuminate\\)/m,
  call({ name, path, receiver, args, site, result, scope }, tracer) {
    const isImmediate = /^dispatch(?:Sync|Now|_sync|_now)$/.test(name);
    if (!isImmediate && !/^dispatch(?:If|Unless|AfterResponse)?$/.test(name) && path !== "event") return undefined;
    const of = receiver?.kind === "class" ? receiver : classOf(args[0]);
    if (!of) return undefined;
    // A job that asks for no queue runs inside the request. An event has no `handle` of its own.
    if ((isImmediate || !isQueued(tracer, of)) && findMethod(tracer, of, "handle", of)) {
      const job = receiver?.kind === "class" ? construct(tracer, of, args, scope, site.line) : args[0];
      return callMember(tracer, job ?? injected(of), "handle", [], scope, site.line);
    }
    tracer.write(site, { kind: isQueued(tracer, of) ? "queue-publish" : "event-emit", target: of.name, inputs: args });
    return result;
  },
  discover(tracer) {
    const { program } = tracer;
    const schedule = scheduleText(
      program,
      program.scan.context.tree.matching(/(?:Console\/Kernel|routes\/console)\.php$/),
    );
    const jobs = classesIn(
      tracer,
      program.sources("php").filter(({ path }) => path.includes("/Jobs/")),
    );
    return jobs.flatMap((of) => (isQueued(tracer, of) ? consumer(tracer, "laravel", of, "handle", schedule) : []));
  },
};
