// What is written beside the database: caches, files, buckets, metrics.

import { runCallbacks } from "../trace/calls.ts";
import type { Call, Library } from "../trace/library.ts";
import { argsAt, chainOf, type Maybe, nameOf, option, pathOf, stringOf, textOf, type Value } from "../trace/values.ts";
import type { TargetKind } from "../types.ts";

interface Store {
  kind: TargetKind;
  client: RegExp;
  method: RegExp;
  target(call: Call): string;
}

/** A key or a path, with `*` for what varies. */
const patternOf = (value: Maybe): string | undefined => textOf(value, "*")?.replace(/^[*\s./]*$/, "") || undefined;
const firstPattern =
  (fallback: string) =>
  ({ args }: Call): string =>
    args.slice(0, 2).map(patternOf).find(Boolean) ?? fallback;
const keyOf =
  (fallback: string) =>
  ({ args, scope }: Call): string =>
    patternOf(args[scope.module.language === "go" ? 1 : 0]) ?? fallback;

function bucketOf({ args, callee }: Call): string {
  const bucket =
    option([...args, ...(chainOf(args[0])[0]?.args ?? []), ...(chainOf(args[1])[0]?.args ?? [])], "Bucket", "bucket") ??
    argsAt(callee, /^[bB]ucket$/)?.[0];
  return patternOf(bucket) ?? (nameOf(bucket).replace(/^(?:get|String)$/, "") || "s3");
}

const STORES: Store[] = [
  {
    kind: "redis-write",
    client:
      /^(?:ioredis|redis|aioredis|@upstash\/redis|@vercel\/kv|github\.com\/(?:go-)?redis|Redis\b|Predis|Illuminate\\Support\\Facades\\Redis|.*RedisTemplate)/,
    method:
      /^(?:m?set|p?setex|setnx|del|delete|unlink|h(?:m?set|del|incrby)|incr\w*|decr\w*|[lr]push|[lr]pop|lrem|ltrim|s(?:add|rem)|z(?:add|rem\w*|incrby)|xadd|expire|flush\w+)$/i,
    target: keyOf("redis"),
  },
  {
    kind: "cache-write",
    client:
      /^(?:django\.core\.cache|Rails\.cache|(?:Illuminate\\Support\\Facades\\)?Cache\.|cache-manager|@nestjs\/cache-manager|memcached?|pymemcache|flask_caching|keyv)/,
    method:
      /^(?:set(?:_many)?|add|write|put|forever|delete(?:_many|_matched)?|del|forget|flush|clear|incr(?:ement)?|decr(?:ement)?)$/,
    target: keyOf("cache"),
  },
  {
    kind: "fs-write",
    client:
      /^(?:fs(?:-extra|\/promises)?\b|Deno\.|Bun\.|os\.|io\/ioutil|shutil|pathlib|File\.|FileUtils|IO\.|(?:java\.nio\.file\.)?Files\.|(?:std|tokio)\.fs|file_put_contents|unlink$|move_uploaded_file)/,
    method:
      /^(?:(?:write|append|copy|output)(?:Text)?(?:File|Json)(?:Sync)?|(?:unlink|rm|rename)(?:Sync)?|createWriteStream|WriteFile|Create|Remove(?:All)?|Rename|remove(?:_file)?|rmtree|move|copy(?:file|fileobj)?|write(?:_text|_bytes|String)?|binwrite|delete(?:IfExists)?|rm_r?f|cp|mv|file_put_contents|move_uploaded_file)$/,
    target: ({ args, name }) => patternOf(/^write_/.test(name) ? undefined : args[0]) ?? "file",
  },
  {
    kind: "fs-write",
    client: /(?:^|\\)Storage\.|default_storage/,
    method: /^(?:put\w*|delete|save|move|copy|append)$/,
    target: firstPattern("storage"),
  },
  {
    kind: "s3-write",
    client:
      /^(?:aws-sdk|@aws-sdk\/(?:client-s3|lib-storage)|boto3|Aws::S3|github\.com\/aws\/.*s3|minio|@google-cloud\/storage|.*S3Client|.*AmazonS3)/,
    method: /^(?:(?:put|delete|copy)_?objects?|upload(?:_file(?:obj)?)?)$/i,
    target: bucketOf,
  },
  { kind: "s3-write", client: /^@vercel\/blob/, method: /^(?:put|del|copy)$/, target: () => "vercel-blob" },
  {
    kind: "metric-write",
    client: /^(?:prom-client|prometheus_client|hot-shots|statsd|StatsD|datadog|github\.com\/prometheus)/,
    method: /^(?:inc|incr|increment|observe|gauge|timing|histogram)$/i,
    target: (call) =>
      chainOf(call.callee)
        .filter(({ name }) => !/label/i.test(name))
        .map(({ args }) => stringOf(option(args, "name", "Name") ?? args?.[0]))
        .findLast(Boolean) ?? firstPattern("metric")(call),
  },
];

/** The folder in which multer's middleware saves uploads. With no storage given, it keeps them in memory. */
export function uploadFolder(middleware: Value): string | undefined {
  if (!/^multer\(\)\.(?:single|array|fields|any)\(\)$/.test(pathOf(middleware))) return undefined;
  const place = option(argsAt(middleware, /^multer$/), "dest", "storage");
  if (pathOf(place).startsWith("multer.diskStorage"))
    return patternOf(option(chainOf(place)[0]?.args, "destination")) ?? "file";
  return patternOf(place);
}

function special(call: Call): [TargetKind, string] | undefined {
  const { path, name, args, callee } = call;
  if (name === "send" && /^@aws-sdk\/client-s3\.(?:Put|Delete|Copy)Object/.test(pathOf(args[0])))
    return ["s3-write", bucketOf(call)];
  const folder = uploadFolder(callee);
  if (folder) return ["fs-write", folder];
  const mode = stringOf(option(args, "mode") ?? args[1]) ?? "";
  if (/^(?:open|aiofiles\.open|File\.open|fopen)$/.test(path) && /^[wax]/.test(mode))
    return ["fs-write", patternOf(args[0]) ?? "file"];
  // A Worker's KV and R2 bindings.
  if (/^worker env\.\w+\.(?:put|delete)$/.test(path))
    return [/BUCKET|R2/i.test(path) ? "s3-write" : "cache-write", nameOf(callee.parent)];
  return undefined;
}

export const stores: Library = {
  call(call, tracer) {
    const { path, name, site, args, result } = call;
    if (/^next\/cache\.(?:revalidate|update)/.test(path)) {
      tracer.record.events++;
      tracer.record.effects.push({ kind: "cache-invalidation", name, target: patternOf(args[0]) ?? null });
      return result;
    }
    const store = STORES.find(({ client, method }) => method.test(name) && client.test(path));
    const [kind, target] = store ? [store.kind, store.target(call)] : (special(call) ?? []);
    if (!kind || !target) return undefined;
    tracer.write(site, {
      kind,
      target,
      inputs: args,
      operation: /^(?:del|unlink|forget|flush|clear)/i.test(name) ? "delete" : undefined,
    });
    if (call.callee.args) runCallbacks(tracer, args, []);
    return { ...result, path: "number" };
  },
};
