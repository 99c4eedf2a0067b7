import { expect, test } from "vitest";
import { ADD, DB, go, PY } from "./stores.ts";
import { guardedApp, mapOf, npm, outline } from "./support.ts";

const NOTE_PHP = {
  "composer.json": { require: { "laravel/framework": "*" } },
  "app/Note.php": `<?php namespace App; class Note extends \\Illuminate\\Database\\Eloquent\\Model {}`,
};

// Entries that no HTTP route starts. Each project holds a near-miss, which must give no path.
const CASES = {
  "socket.io": [
    {
      ...DB,
      "s.ts": `import { Server } from "socket.io"; ${ADD} const io = new Server();
      io.on("connection", (socket) => { socket.on("note:add", () => add()); socket.on("disconnect", () => add()); });
      process.on("exit", () => add());`,
    },
    ["ws-message-write note:add"],
  ],
  ws: [
    {
      ...DB,
      "s.ts": `import { WebSocketServer } from "ws"; ${ADD} const wss = new WebSocketServer({ port: 1 });
      wss.on("connection", function (ws) { ws.on("message", () => add()); ws.on("error", () => add()); });`,
    },
    ["ws-message-write message"],
  ],
  gRPC: [
    {
      ...DB,
      "s.ts": `import * as grpc from "@grpc/grpc-js"; ${ADD} function addNote(call, done) { add(); done(null); }
      function main() { const server = new grpc.Server(); server.addService(proto.Notes.service, { addNote, listNotes: (call, done) => done(null) }); }
      const registry = { addService() {} }; registry.addService({}, { other: add });`,
    },
    ["grpc-unary-write addNote"],
  ],
  "gRPC in Go": [
    go(
      "google.golang.org/grpc",
      `type Server struct { pb.UnimplementedNotesServer }\ntype Helper struct{}\nfunc (s *Server) AddNote(ctx context.Context, req *pb.Note) { add() }
func (s *Server) tidy(ctx context.Context, req *pb.Note) { add() }\nfunc (h *Helper) Other(ctx context.Context, req *pb.Note) { add() }`,
    ),
    ["grpc-unary-write AddNote"],
  ],
  "gRPC in Python": [
    {
      ...PY,
      "s.py": `import grpc\nimport notes_pb2_grpc\nfrom db import add\nclass Notes(notes_pb2_grpc.NotesServicer):\n    def AddNote(self, request, context):\n        add()
class Helper:\n    def Other(self, request, context):\n        add()\n`,
    },
    ["grpc-unary-write AddNote"],
  ],
  commander: [
    {
      ...DB,
      "cli.ts": `import { Command } from "commander"; ${ADD} const program = new Command(); program.name("tool");
      program.command("seed <file>").option("-n").action(async () => { await add(); });
      program.command("list").action(() => console.log(1)); program.parse();`,
    },
    ["cli-command seed"],
  ],
  "cron, croner and node-schedule": [
    {
      ...DB,
      "a.ts": `import { CronJob } from "cron"; ${ADD} new CronJob("* * * * *", function first() { add(); });
      CronJob.from({ cronTime: "0 0 * * *", onTick: () => add() });`,
      "b.ts": `import { Cron } from "croner"; ${ADD} new Cron("* * * * *", function second() { add(); });`,
      "c.ts": `import schedule from "node-schedule"; ${ADD} schedule.scheduleJob("* * * * *", function third() { add(); });
      const mine = { scheduleJob() {} }; mine.scheduleJob("", function never() { add(); });`,
    },
    ["cron-job first", "cron-job onTick", "cron-job second", "cron-job third"],
  ],
  "Vercel cron": [
    {
      ...DB,
      ...npm("next"),
      "vercel.json": { crons: [{ path: "/api/tidy?all=1", schedule: "0 0 * * *" }] },
      "app/api/tidy/route.ts": `import { add } from "../../../db"; export const GET = () => add();`,
      "app/api/visit/route.ts": `import { add } from "../../../db"; export const GET = () => add();`,
    },
    ["cron-job /api/tidy", "http-write /api/visit"],
  ],
  "NestJS messages, schedules and processors": [
    {
      ...DB,
      "c.ts": `import { Controller, Injectable } from "@nestjs/common"; import { EventPattern, MessagePattern } from "@nestjs/microservices";
      import { Cron } from "@nestjs/schedule"; import { Processor, WorkerHost } from "@nestjs/bullmq"; ${ADD}
      @Controller() export class C { @MessagePattern("note.add") a() { add(); } @EventPattern("note.seen") b() { add(); } helper() { add(); } }
      @Injectable() export class Tasks { @Cron("* * * * *") tidy() { add(); } }
      @Processor("mail") export class Mail extends WorkerHost { process() { add(); } }`,
    },
    ["cron-job tidy", "queue-consumer mail", "queue-consumer note.add", "queue-consumer note.seen"],
  ],
  "SQS and AMQP consumers": [
    {
      ...DB,
      "sqs.ts": `import { Consumer } from "sqs-consumer"; ${ADD}
      Consumer.create({ queueUrl: "https://q.example/1/mail", handleMessage: async () => add() }).start();`,
      "poll.ts": `import { SQSClient, ReceiveMessageCommand } from "@aws-sdk/client-sqs"; ${ADD}
      export async function poll() { const { Messages } = await new SQSClient().send(new ReceiveMessageCommand({ QueueUrl: "https://q.example/1/bills" }));
        for (const each of Messages) await add(); }`,
      "amqp.ts": `import amqp from "amqplib"; import { store } from "redux-ish"; ${ADD}
      async function main() { const channel = await (await amqp.connect("")).createChannel(); channel.consume("orders", () => add()); }
      store.subscribe(() => add());`,
    },
    ["queue-consumer bills", "queue-consumer mail", "queue-consumer orders"],
  ],
  "Kafka and pika in Python": [
    {
      ...PY,
      "k.py": `from kafka import KafkaConsumer\nfrom db import add\ndef run():\n    for message in KafkaConsumer("mail"):\n        add()\ndef idle():\n    add()\n`,
      "p.py": `import pika\nfrom db import add\ndef on_order(channel, method, properties, body):\n    add()
channel = pika.BlockingConnection().channel()\nchannel.basic_consume(queue="orders", on_message_callback=on_order)\n`,
    },
    ["queue-consumer mail", "queue-consumer orders"],
  ],
  "NATS in Go": [
    go(
      "github.com/nats-io/nats.go",
      `func main() { nc, _ := nats.Connect("")\nnc.Subscribe("mail", func(m *nats.Msg) { add() })\nnc.Subscribe("ping", func(m *nats.Msg) {}) }`,
    ),
    ["queue-consumer mail"],
  ],
  "Graphene and Strawberry": [
    {
      ...PY,
      "g.py": `import graphene\nfrom db import add\nclass AddNote(graphene.Mutation):\n    def mutate(root, info, text):\n        add()
class Plain:\n    def mutate(self):\n        add()\n`,
      "s.py": `import strawberry\nfrom db import add\n@strawberry.type\nclass Mutation:\n    @strawberry.mutation\n    def save(self, text: str):\n        add()
    def helper(self):\n        add()\n`,
    },
    ["gql-mutation AddNote", "gql-mutation save"],
  ],
  "Celery beat": [
    {
      ...PY,
      "tasks.py": `from celery import Celery\nfrom db import add\napp = Celery()\n@app.task\ndef tidy():\n    add()\n@app.task\ndef tidy_later():\n    add()
app.conf.beat_schedule = {"nightly": {"task": "tasks.tidy", "schedule": 60}}\n`,
    },
    ["cron-job tidy", "queue-consumer tidy_later"],
  ],
  "whenever's schedule.rb": [
    {
      "config/routes.rb": "Rails.application.routes.draw do\nend\n",
      "config/schedule.rb": `every 1.day do\n runner "Note.tidy"\n runner "SweepJob.perform_later"\n # runner "OldJob.perform_later"\n command "ls"\nend\n`,
      "app/models/note.rb": "class Note < ApplicationRecord\n def self.tidy\n delete_all\n end\nend\n",
      "app/jobs/sweep_job.rb": "class SweepJob < ApplicationJob\n def perform\n Note.delete_all\n end\nend\n",
      "app/jobs/old_job.rb": "class OldJob < ApplicationJob\n def perform\n Note.delete_all\n end\nend\n",
    },
    ["cron-job Note.tidy", "cron-job SweepJob", "queue-consumer OldJob"],
  ],
  "Laravel's jobs": [
    {
      ...NOTE_PHP,
      "routes/console.php": `<?php Schedule::job(new App\\Jobs\\Sweep)->daily();\n// Schedule::job(new App\\Jobs\\Mail)->daily();`,
      ...Object.fromEntries(
        [
          ["Mail", "implements ShouldQueue"],
          ["Sweep", "implements ShouldQueue"],
          ["Inline", ""],
        ].map(([name, base]) => [
          `app/Jobs/${name}.php`,
          `<?php namespace App\\Jobs; use App\\Note; use Illuminate\\Contracts\\Queue\\ShouldQueue; class ${name} ${base} { function handle() { Note::create([]); } }`,
        ]),
      ),
    },
    ["cron-job Sweep", "queue-consumer Mail"],
  ],
  "Spring's listeners and schedules": [
    {
      "src/Note.java": `@Entity @Table(name = "notes") class Note {}`,
      "src/Notes.java": `interface Notes extends JpaRepository<Note, Long> {}`,
      "src/Jobs.java": `import org.springframework.scheduling.annotation.Scheduled;\n@Component class Jobs { Notes notes;
        @Scheduled(cron = "* * * * * *") void tidy() { notes.deleteAll(); }
        @KafkaListener(topics = "mail") void mail(String text) { notes.deleteAll(); } void helper() { notes.deleteAll(); } }`,
    },
    ["cron-job tidy", "queue-consumer mail"],
  ],
};

test.each(Object.keys(CASES))("%s", async (name) => {
  const [files, expected] = CASES[name];
  const { paths } = await mapOf(files);
  expect(paths.map(({ entry }) => `${entry.type} ${entry.route ?? entry.handler_name}`).sort()).toEqual(expected);
  for (const path of paths) expect(path.persistence_targets.map(({ target }) => target)).toEqual(["notes"]);
});

test("a Laravel job is queued if it asks to be, and otherwise runs in the request", async () => {
  const job = (name, base) =>
    `<?php namespace App\\Jobs; use App\\Note; use Illuminate\\Contracts\\Queue\\ShouldQueue; class ${name} ${base} { function handle() { Note::create([]); } }`;
  expect(
    await outline({
      ...NOTE_PHP,
      "app/Jobs/Mail.php": job("Mail", "implements ShouldQueue"),
      "app/Jobs/Inline.php": job("Inline", ""),
      "routes/api.php": `<?php use App\\Jobs\\Mail; use App\\Jobs\\Inline; Route::middleware('auth')->group(function () {
        Route::post('a', function () { Mail::dispatch(); }); Route::post('b', function () { dispatch(new Inline()); });
        Route::post('c', function () { Mail::dispatchSync(); }); });`,
    }),
  ).toEqual(["Mail notes", "POST /api/a [auth] Mail", "POST /api/b [auth] notes", "POST /api/c [auth] notes"]);
});

const SUBSCRIBERS = {
  EventEmitter: {
    ...DB,
    "bus.ts": `import { EventEmitter } from "node:events"; import { add, db } from "./db"; export const bus = new EventEmitter();
      bus.on("Saved", () => add()); bus.on("Other", () => db.query("delete from tags"));`,
    "app.ts": guardedApp(`import { bus } from "./bus"; app.post("/a", () => bus.emit("Saved"));`),
  },
  NestJS: {
    ...DB,
    "c.ts": `import { Controller, Injectable, Post } from "@nestjs/common"; import { EventEmitter2, OnEvent } from "@nestjs/event-emitter"; import { add, db } from "./db";
      @Controller() export class C { constructor(private events: EventEmitter2) {} @Post("a") a() { this.events.emit("Saved"); } }
      @Injectable() export class L { @OnEvent("Saved") saved() { add(); } @OnEvent("Other") other() { db.query("delete from tags"); } }`,
  },
  Spring: {
    "src/Note.java": `@Entity @Table(name = "notes") class Note {}`,
    "src/Notes.java": `interface Notes extends JpaRepository<Note, Long> {}`,
    "src/Saved.java": `class Saved {}`,
    "src/L.java": `@Component class L { Notes notes; JdbcTemplate jdbc; @EventListener void saved(Saved event) { notes.deleteAll(); }
      @EventListener void other(Other event) { jdbc.update("delete from tags"); } }`,
    "src/C.java": `import org.springframework.web.bind.annotation.*;\n@RestController class C { ApplicationEventPublisher events;
      @PostMapping("/a") void a() { events.publishEvent(new Saved()); } }`,
  },
  Laravel: {
    ...NOTE_PHP,
    "app/Events/Saved.php": `<?php namespace App\\Events; class Saved {}`,
    "app/Listeners/Keep.php": `<?php namespace App\\Listeners; use App\\Note; use App\\Events\\Saved; class Keep { function handle(Saved $event) { Note::create([]); } }`,
    "app/Listeners/Drop.php": `<?php namespace App\\Listeners; class Drop { function handle(Other $event) { DB::table('tags')->delete(); } }`,
    "routes/api.php": `<?php use App\\Events\\Saved; Route::post('a', function () { event(new Saved()); });`,
  },
};

test.each(Object.keys(SUBSCRIBERS))("what a subscriber writes is an effect of its own event only: %s", async (name) => {
  const { paths } = await mapOf(SUBSCRIBERS[name]);
  expect(paths.map(({ persistence_targets }) => persistence_targets)).toMatchObject([
    [{ kind: "event-emit", target: "Saved" }],
  ]);
  expect(paths[0].downstream_effects).toMatchObject([{ kind: "event-subscriber", target: "notes" }]);
});
