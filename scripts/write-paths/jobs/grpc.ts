// gRPC services in Node, Go and Python.

import { callHandler, callWith, type Entry, type Framework, jobEntry, type Run } from "../frameworks/entry.ts";
import { runSetup } from "../frameworks/setup.ts";
import { bodyOf } from "../libraries/request.ts";
import { dottedName, type Language } from "../model/ir.ts";
import { findMethod, injected } from "../trace/classes.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import { type ClassValue, entriesOf, object, type Site, siteOf, type Value } from "../trace/values.ts";

/** Protocol Buffers check the type of each field. */
function message(tracer: Tracer, site: Site): Value {
  tracer.validated("other", "protobuf message", site);
  return { ...bodyOf(tracer, site), taint: { source: "body" } };
}

function methodEntry(name: string, site: Site, handler: Value, run: Run): Entry {
  const guards = [{ name: "the channel's credentials", site, role: "other" as const, isUnknown: true }];
  return jobEntry("grpc-unary-write", "grpc", name, site, handler, run, { name, guards });
}

const inNode: Framework = {
  name: "grpc",
  language: "javascript",
  packages: /^(?:@grpc\/grpc-js|grpc)$/m,
  setUp: (tracer) =>
    runSetup(tracer, tracer.program.mentioning("javascript", /\.addService\(/), {
      creates: /^Server$/,
      registers: /^addService\(/,
    }),
  call({ name, path, args, site, result }, tracer) {
    if (name !== "addService" || !path.includes("grpc") || !tracer.record.isSetup) return undefined;
    for (const [method, handler] of entriesOf(args[1])) {
      const run = (): void => callHandler(tracer, handler, [object({ request: message(tracer, site) })], site);
      tracer.entries.push(methodEntry(method, site, handler, run));
    }
    return result;
  },
};

/** A service that is a type over a generated base, which is often not checked in. Its methods take a request and a context. */
function overGeneratedBase(language: Language, packages: RegExp, base: RegExp, requestAt: number): Framework {
  return {
    name: "grpc",
    language,
    packages,
    discover(tracer) {
      const { program } = tracer;
      const symbols = program.sources(language).flatMap((file) => file.symbols);
      const isService = ({ node }: ClassValue): boolean => node.bases.some((each) => base.test(dottedName(each)));
      return classesIn(tracer, program.mentioning(language, base))
        .filter(isService)
        .flatMap((of) =>
          symbols
            .filter(({ parent, name }) => parent === of.node.name && /^[A-Z]/.test(name))
            .flatMap(({ name }) => findMethod(tracer, of, name, injected(of)) ?? [])
            .filter(({ node }) => node.parameters.length === 2)
            .map((method) => {
              const site = siteOf(method);
              const run = (): void =>
                void callWith(tracer, method, (_, at) => (at === requestAt ? message(tracer, site) : undefined));
              return methodEntry(method.node.name, site, method, run);
            }),
        );
    },
  };
}

export const grpcServers = [
  inNode,
  overGeneratedBase("go", /^google\.golang\.org\/grpc\b/m, /\bUnimplemented\w+Server\b/, 1),
  overGeneratedBase("python", /^grpc(?:io)?\b/m, /\wServicer\b/, 0),
];
