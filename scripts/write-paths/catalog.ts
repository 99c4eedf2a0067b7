// Every framework and library that is modelled. Libraries are asked in this order.

import { django } from "./frameworks/django.ts";
import { djangoViews } from "./frameworks/django-views.ts";
import { EDGE_FUNCTION, supabaseFunctions, WORKER_CONFIG, workers } from "./frameworks/edge.ts";
import type { Framework } from "./frameworks/entry.ts";
import { express } from "./frameworks/express.ts";
import { fastapi } from "./frameworks/fastapi.ts";
import { fastify } from "./frameworks/fastify.ts";
import { flask } from "./frameworks/flask.ts";
import { goRouters } from "./frameworks/go-routers.ts";
import { graphql, pythonGraphql } from "./frameworks/graphql.ts";
import { hono } from "./frameworks/hono.ts";
import { koa } from "./frameworks/koa.ts";
import { laravel } from "./frameworks/laravel.ts";
import { nestjs } from "./frameworks/nestjs.ts";
import { nextjs } from "./frameworks/nextjs.ts";
import { rails } from "./frameworks/rails.ts";
import { rustRouters } from "./frameworks/rust-routers.ts";
import { spring } from "./frameworks/spring.ts";
import { supabaseRealtime } from "./frameworks/supabase-realtime.ts";
import { symfony } from "./frameworks/symfony.ts";
import { trpc } from "./frameworks/trpc.ts";
import { brokerPublishing, brokers } from "./jobs/brokers.ts";
import { celery } from "./jobs/celery.ts";
import { laravelJobs, rubyJobs } from "./jobs/class-jobs.ts";
import { events } from "./jobs/events.ts";
import { grpcServers } from "./jobs/grpc.ts";
import { bullmq, commands, schedules, sockets } from "./jobs/script-jobs.ts";
import { activeRecord } from "./libraries/active-record.ts";
import { identityChecks } from "./libraries/auth.ts";
import { djangoOrm } from "./libraries/django-orm.ts";
import { doctrine } from "./libraries/doctrine.ts";
import { eloquent } from "./libraries/eloquent.ts";
import { flaskLogin } from "./libraries/flask-login.ts";
import { gorm } from "./libraries/gorm.ts";
import { jpa } from "./libraries/jpa.ts";
import { mongoose } from "./libraries/mongoose.ts";
import { outbound } from "./libraries/outbound.ts";
import { prisma } from "./libraries/prisma.ts";
import { diesel, drizzle, knex, kysely, upsertClauses } from "./libraries/query-builders.ts";
import { requests } from "./libraries/request.ts";
import { sequelize } from "./libraries/sequelize.ts";
import { rawSql } from "./libraries/sql.ts";
import { sqlalchemy } from "./libraries/sqlalchemy.ts";
import { stores } from "./libraries/stores.ts";
import { supabase } from "./libraries/supabase.ts";
import { clientTransactions, connectionTransactions, declaredTransactions } from "./libraries/transactions.ts";
import { typeorm } from "./libraries/typeorm.ts";
import { validators } from "./libraries/validators.ts";
import type { Library } from "./trace/library.ts";
import type { Program } from "./trace/program.ts";

const FRAMEWORKS: Framework[] = [
  fastify,
  hono,
  koa,
  express,
  nestjs,
  nextjs,
  trpc,
  graphql,
  supabaseFunctions,
  supabaseRealtime,
  workers,
  bullmq,
  schedules,
  sockets,
  commands,
  fastapi,
  flask,
  django,
  pythonGraphql,
  celery,
  rails,
  rubyJobs,
  laravel,
  laravelJobs,
  symfony,
  goRouters,
  spring,
  rustRouters,
  ...grpcServers,
  ...brokers,
];

export const LIBRARIES: Library[] = [
  declaredTransactions,
  identityChecks,
  flaskLogin,
  validators,
  djangoOrm,
  djangoViews,
  requests,
  connectionTransactions,
  upsertClauses,
  supabase,
  clientTransactions,
  rawSql,
  prisma,
  drizzle,
  kysely,
  knex,
  diesel,
  typeorm,
  sequelize,
  mongoose,
  sqlalchemy,
  activeRecord,
  eloquent,
  doctrine,
  gorm,
  jpa,
  brokerPublishing,
  events,
  stores,
  outbound,
];

/** Files that show a framework where no manifest or import does. */
const SHOWN_BY = new Map<Framework, RegExp>([
  [supabaseFunctions, EDGE_FUNCTION],
  [workers, WORKER_CONFIG],
  [rails, /(?:^|\/)config\/routes\.rb$/],
  [rubyJobs, /(?:^|\/)config\/routes\.rb$/],
  [laravel, /(?:^|\/)routes\/(?:web|api)\.php$/],
  [nextjs, /(?:^|\/)next\.config\.\w+$/],
]);

export function frameworksIn(program: Program): Framework[] {
  return FRAMEWORKS.filter((framework) => {
    const sources = program.sources(framework.language);
    const file = SHOWN_BY.get(framework);
    return (
      sources.length > 0 &&
      ((framework !== supabaseFunctions && framework.packages.test(program.packages(framework.language))) ||
        (file && program.scan.context.tree.matching(file).length > 0))
    );
  });
}

const UNSUPPORTED_PACKAGES =
  /^(?:@sveltejs\/kit|nuxt|h3|@remix-run\/node|@react-router\/node|@hapi\/hapi|@adonisjs\/core|elysia|restify|sails|@feathersjs\/feathers|@tanstack\/react-start|routing-controllers|tsoa|convex|@mikro-orm\/core|objection|firebase-admin|sinatra|grape|hanami|sequel|mongoid|tornado|sanic|litestar|falcon|pyramid|bottle|django-ninja|peewee|tortoise-orm|pymongo|aiosql|com\.netflix\.graphql\.dgs.*|.*spring-boot-starter-graphql|github\.com\/99designs\/gqlgen|beanie|slim\/slim|cakephp\/cakephp|entgo\.io\/ent|github\.com\/uptrace\/bun|sea-orm|warp|poem|io\.quarkus.*|io\.micronaut.*|Microsoft\.AspNetCore.*)$/i;
const UNSUPPORTED_LANGUAGES: Record<string, string> = {
  cs: "C#",
  kt: "Kotlin",
  scala: "Scala",
  ex: "Elixir",
  erl: "Erlang",
  hs: "Haskell",
  ml: "OCaml",
  cr: "Crystal",
  zig: "Zig",
  clj: "Clojure",
  swift: "Swift",
  dart: "Dart",
};

/** Languages that make up a tenth of the source or more, and frameworks, whose writes are not traced. */
export function unsupportedIn({ scan, files }: Program): string[] {
  const others = scan.files.flatMap(({ path, role }) =>
    role === "test" || role === "fixture" ? [] : (UNSUPPORTED_LANGUAGES[/\.(\w+)$/.exec(path)?.[1] ?? ""] ?? []),
  );
  const languages = [...new Set(others)].filter(
    (name) => others.filter((each) => each === name).length * 10 >= files.size + others.length,
  );
  const packages = scan.context.manifests.flatMap(({ dependencies }) =>
    dependencies
      .filter(({ name, dev }) => UNSUPPORTED_PACKAGES.test(name) && (!dev || name.startsWith("@sveltejs")))
      .map(({ name }) => name),
  );
  return [...new Set([...languages, ...packages])].sort();
}
