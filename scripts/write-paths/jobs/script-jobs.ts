// What JavaScript registers by a call: queue workers, schedules, socket messages and commands.

import { callHandler, type Entry, type Framework, jobEntry } from "../frameworks/entry.ts";
import { runSetup } from "../frameworks/setup.ts";
import { bodyOf } from "../libraries/request.ts";
import { annotationsOn } from "../trace/annotations.ts";
import { invoke } from "../trace/calls.ts";
import { findMethod, injected, methodsOf } from "../trace/classes.ts";
import type { Call } from "../trace/library.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  chainOf,
  isFunction,
  type Maybe,
  option,
  outside,
  siteOf,
  stringOf,
  textOf,
  unknown,
  type Value,
} from "../trace/values.ts";

function register(
  tracer: Tracer,
  { site, result }: Call,
  type: Entry["type"],
  framework: string,
  route: string | null,
  handler: Maybe,
  parts: Partial<Entry> = {},
  args: () => Value[] = () => [unknown("job")],
): Value {
  if (tracer.record.isSetup)
    tracer.entries.push(
      jobEntry(
        type,
        framework,
        route,
        site,
        handler,
        () => callHandler(tracer, handler ?? unknown(), args(), site),
        parts,
      ),
    );
  return result;
}

const QUEUE_MAKER = /^(?:Queue|bull|InjectQueue)$/;

export const bullmq: Framework = {
  name: "bullmq",
  language: "javascript",
  packages: /^(?:bullmq|bull|@nestjs\/bull(?:mq)?)$/m,
  setUp: (tracer) =>
    runSetup(tracer, tracer.program.mentioning("javascript", /new Worker\b|\.process\(|upsertJobScheduler|repeat:/), {
      creates: /^Worker$/,
      registers: /^(?:process|upsertJobScheduler)\(/,
    }),
  call(call, tracer) {
    const { path, name, args, callee, site, result } = call;
    if (!/^(?:bullmq|bull|@nestjs\/bull)/.test(path)) return undefined;
    const nameIn = (value: Maybe): string | null => textOf(value, "*") ?? null;
    if (path === "bullmq.Worker")
      return register(tracer, call, "queue-consumer", "bullmq", nameIn(args[0]) ?? "*", args[1]);
    const queue = nameIn(argsAt(callee, QUEUE_MAKER)?.[0]);
    if (name === "process") return register(tracer, call, "queue-consumer", "bull", queue ?? "*", args.at(-1));
    if (name === "upsertJobScheduler" || option(args, "repeat")) tracer.register(`scheduled ${queue}`, result);
    if (!/^add(?:Bulk)?$/.test(name)) return undefined;
    tracer.write(site, { kind: "queue-publish", target: queue ?? nameIn(option(args, "queueName")), inputs: args });
    return result;
  },
  discover(tracer) {
    return classesIn(tracer, tracer.program.decorated("javascript", /^Processor$/)).flatMap((of) => {
      const [mark] = annotationsOn(tracer, of, /^Processor$/);
      const self = injected(of);
      const methods = [
        findMethod(tracer, of, "process", self) ?? [],
        methodsOf(tracer, of, self).filter((method) => annotationsOn(tracer, method, /^Process$/).length > 0),
      ].flat();
      const run = (): void => {
        for (const method of methods) tracer.apartFromOthers(() => invoke(tracer, method, []));
      };
      return mark
        ? [
            jobEntry(
              "queue-consumer",
              "bullmq",
              stringOf(option(mark.args, "name") ?? mark.args[0]) ?? "*",
              siteOf(of),
              methods[0],
              run,
            ),
          ]
        : [];
    });
  },
};

export const schedules: Framework = {
  name: "cron",
  language: "javascript",
  packages: /^(?:node-cron|cron|croner|node-schedule)$/m,
  setUp: (tracer) =>
    runSetup(tracer, tracer.program.importing("javascript", schedules.packages), {
      creates: /^(?:CronJob|Cron)$/,
      registers: /^schedule(?:Job)?\(/,
    }),
  call(call, tracer) {
    if (!/^(?:node-cron\.schedule|cron\.CronJob(?:\.from)?|croner\.Cron|node-schedule\.scheduleJob)$/.test(call.path))
      return undefined;
    const handler = call.args.find(isFunction) ?? option(call.args, "onTick");
    const name =
      (isFunction(handler) && handler.node.name) ||
      `schedule ${stringOf(option(call.args, "cronTime") ?? call.args[0]) ?? call.site.line}`;
    return register(tracer, call, "cron-job", call.path.replace(/\..*/, ""), null, handler, {
      isScheduled: true,
      name,
    });
  },
};

export const sockets: Framework = {
  name: "socket.io",
  language: "javascript",
  packages: /^(?:socket\.io|ws)$/m,
  setUp: (tracer) =>
    runSetup(tracer, tracer.program.mentioning("javascript", /\.on\(\s*["']connection["']/), {
      creates: /^(?:WebSocket)?Server$/,
      registers: /^on\(/,
    }),
  call(call, tracer) {
    const { path, name, args, site, result } = call;
    const [event, handler] = [stringOf(args[0]), args.at(-1)];
    if (name === "emit" && /^(?:socket\.io|socket)\b/.test(path))
      tracer.record.effects.push({ kind: "realtime-broadcast", name: event ?? "message", target: null });
    if (name !== "on" || !event || !isFunction(handler)) return undefined;
    if (event === "connection" && /^(?:socket\.io|ws)\b/.test(path))
      return invoke(tracer, handler, [outside("socket")]);
    if (!path.startsWith("socket.on") || /^(?:disconnect\w*|close|error|pong)$/.test(event)) return undefined;
    // Whoever may connect may send, and the handshake is not traced.
    return register(
      tracer,
      { ...call, result },
      "ws-message-write",
      "socket.io",
      event,
      handler,
      { guards: [{ name: "the connection", site, role: "other", isUnknown: true }] },
      () => [bodyOf(tracer, site)],
    );
  },
};

export const commands: Framework = {
  name: "commander",
  language: "javascript",
  packages: /^commander$/m,
  setUp(tracer) {
    // A tool with no database is not worth tracing for its files alone.
    if (
      tracer.schemas.length > 0 ||
      /^(?:pg|mysql2|mongoose|@prisma\/client|drizzle-orm|typeorm|sequelize|knex|kysely)$/m.test(
        tracer.program.packages("javascript"),
      )
    )
      runSetup(tracer, tracer.program.importing("javascript", /^commander$/), {
        creates: /^Command$/,
        registers: /^action\(/,
      });
  },
  call(call, tracer) {
    if (call.name !== "action" || !call.path.startsWith("commander")) return undefined;
    const name = chainOf(call.callee)
      .map((link) => (/^(?:command|name|Command)$/.test(link.name) ? stringOf(link.args?.[0]) : undefined))
      .find(Boolean);
    return register(tracer, call, "cli-command", "commander", null, call.args[0], {
      name: name?.split(" ")[0] ?? "main",
    });
  },
};
