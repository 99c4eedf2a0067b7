// SQS, Kafka, NATS and AMQP, in any language. Publishers and consumers are matched by the queue's name.

import { callHandler, type Framework, jobEntry } from "../frameworks/entry.ts";
import { runSetup } from "../frameworks/setup.ts";
import type { Language } from "../model/ir.ts";
import { invoke } from "../trace/calls.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  chainOf,
  fieldOf,
  flatItems,
  isFunction,
  itemsOf,
  type Maybe,
  nameOf,
  option,
  pathOf,
  stringOf,
  textOf,
  unknown,
  type Value,
} from "../trace/values.ts";

const BROKER =
  /^(?:kafkajs|kafka|confluent_kafka|aiokafka|nats|@nats-io|amqplib|pika|sqs-consumer|@aws-sdk\/client-sqs|aws-sdk|boto3|github\.com\/(?:nats-io|segmentio\/kafka-go|rabbitmq|aws\/.*sqs)|.*(?:Kafka|Rabbit|Jms)Template|@nestjs\/microservices)/;
const NAME_KEYS = ["topic", "topics", "Topic", "QueueUrl", "queueUrl", "queue", "routing_key"];

/** The last part of a queue's URL, or the variable that holds it. */
function queueName(value: Maybe): string | null {
  const inner = value?.kind === "outside" && value.args?.[0] ? value.args[0] : value;
  const text = textOf(inner, "*")?.split("/").at(-1);
  return text ?? (/^[A-Z][A-Z\d_]+$/.test(nameOf(inner)) ? nameOf(inner) : null);
}

const withOptions = (args: readonly Value[]): Value[] => args.flatMap((arg) => [arg, ...(chainOf(arg)[0]?.args ?? [])]);

export const brokerPublishing: Library = {
  call({ path, name, args, site, result, callee }, tracer) {
    if (!BROKER.test(path)) return undefined;
    const isSqs =
      /^send_?message(?:_?batch)?$/i.test(name) || (name === "send" && /client-sqs\.SendMessage/.test(pathOf(args[0])));
    const isOther =
      !/aws|boto3/.test(path) &&
      /^(?:send|send_and_wait|produce|[pP]ublish|sendToQueue|basic_publish|WriteMessages|convertAndSend|emit)$/.test(
        name,
      );
    if (!isSqs && !isOther) return undefined;
    const given =
      option([...withOptions(args), ...chainOf(callee).flatMap((link) => link.args ?? [])], ...NAME_KEYS) ??
      (stringOf(args[0]) === "" ? args[1] : args[0]);
    // Another service may well be the consumer, but only a broker's whole topic is meant to be.
    tracer.write(site, {
      kind: "queue-publish",
      target: queueName(given),
      inputs: args,
      isSelfServed: /Template|microservices/.test(path),
    });
    return result;
  },
};

function consume(tracer: Tracer, { path, name, args, site, result, callee, receiver }: Call): Maybe {
  if (!tracer.record.isSetup || !BROKER.test(path)) return undefined;
  const framework = /kafka/i.test(path)
    ? "kafka"
    : /nats/.test(path)
      ? "nats"
      : /sqs|aws|boto3/.test(path)
        ? "sqs"
        : "amqp";
  const named = option(withOptions(args), ...NAME_KEYS) ?? args[0];
  const handler =
    args.find(isFunction) ??
    option(
      args,
      "eachMessage",
      "eachBatch",
      "handleMessage",
      "handleMessageBatch",
      "callback",
      "cb",
      "on_message_callback",
    );
  const isPolling =
    /^(?:KafkaConsumer|AIOKafkaConsumer|receive_?[mM]essage|ReceiveMessageCommand|NewReader)$/.test(name) ||
    (name === "subscribe" && !handler && !path.startsWith("kafkajs"));
  if (name === "subscribe" && path.startsWith("kafkajs") && receiver?.kind === "outside") {
    receiver.fields = (receiver.fields ?? new Map()).set("topics", {
      kind: "list",
      items: [...itemsOf(fieldOf(receiver, "topics")), ...itemsOf(named)],
    });
    return result;
  }
  const { entered } = tracer.frame;
  const isPushed = handler && /^(?:run|create|[sS]ubscribe|QueueSubscribe|consume|basic_consume)$/.test(name);
  if (!isPushed && !(isPolling && entered)) return undefined;
  const queues =
    name === "run"
      ? itemsOf(fieldOf(receiver, "topics") ?? argsAt(callee, /^subscribe$/)?.[0])
      : flatItems(itemsOf(named));
  // A loop that polls is its own handler.
  const run = (): void =>
    isPushed ? callHandler(tracer, handler, [unknown("message")], site) : void (entered && invoke(tracer, entered, []));
  for (const queue of queues)
    tracer.entries.push(
      jobEntry(
        "queue-consumer",
        framework,
        queueName(queue) ?? "*",
        site,
        isPushed ? handler : (entered ?? undefined),
        run,
      ),
    );
  return result;
}

function brokersIn(language: Language): Framework {
  const signs =
    /^(?:subscribe|Subscribe|QueueSubscribe|consume|basic_consume|receive_?[mM]essage|ReceiveMessageCommand|(?:AIO)?KafkaConsumer|NewReader)\(/;
  return {
    name: "message brokers",
    language,
    packages:
      /^(?:kafkajs|kafka|confluent_kafka|aiokafka|nats|@nats-io\/.*|amqplib|pika|sqs-consumer|@aws-sdk\/client-sqs|boto3|github\.com\/(?:nats-io|segmentio\/kafka-go).*)$/m,
    setUp: (tracer) =>
      runSetup(
        tracer,
        tracer.program.mentioning(
          language,
          /\.(?:[sS]ubscribe|QueueSubscribe|consume|basic_consume|receive_message|NewReader)\(|KafkaConsumer\(|ReceiveMessageCommand\(|Consumer\.create\(/,
        ),
        { creates: /^$/, registers: signs },
      ),
    call: (call, tracer) => consume(tracer, call),
  };
}

export const brokers = (["javascript", "python", "go"] as const).map(brokersIn);
