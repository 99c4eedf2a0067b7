// Listeners for Supabase Realtime broadcasts. Whoever may join the channel may send one.

import { looseCalls } from "../libraries/loose-calls.ts";
import { bodyOf } from "../libraries/request.ts";
import { evaluate, evaluateAll } from "../trace/evaluate.ts";
import { argsAt, fieldOf, object, stringOf, textOf, unknown } from "../trace/values.ts";
import { callHandler, type Framework, jobEntry } from "./entry.ts";

export const supabaseRealtime: Framework = {
  name: "supabase-realtime",
  language: "javascript",
  packages: /@supabase\//,
  discover: (tracer) =>
    tracer.program.mentioning("javascript", /\.on\(\s*["']broadcast["']/).flatMap(({ path }) =>
      looseCalls(tracer, path, /^on$/).flatMap(({ node, scope }) => {
        const [type, filter, handler = unknown()] = tracer.asSetup(() => evaluateAll(tracer, node.args, scope));
        const callee = tracer.asSetup(() => evaluate(tracer, node.callee, scope));
        const channel = argsAt(callee, /^channel$/);
        if (stringOf(type) !== "broadcast" || !channel) return [];
        const site = { file: path, line: node.line };
        const route = `${textOf(channel[0], "*") ?? "*"}:${stringOf(fieldOf(filter, "event")) ?? "*"}`;
        const run = (): void => callHandler(tracer, handler, [object({ payload: bodyOf(tracer, site) })], site);
        return [
          jobEntry("realtime-broadcast-write", "supabase-realtime", route, site, handler, run, {
            guards: [{ name: "the channel", site, role: "other", isUnknown: true }],
          }),
        ];
      }),
    ),
};
