// A call that no library explains, and that might write, is listed. It is never taken for safe.

import { dottedName, type Language } from "../model/ir.ts";
import { macrosOf } from "./annotations.ts";
import { findMethod, injected } from "./classes.ts";
import { invoke } from "./invoke.ts";
import type { Call } from "./library.ts";
import { classesIn } from "./modules.ts";
import type { Tracer } from "./tracer.ts";
import { chainOf, classOf, isFromRequest, pathOf } from "./values.ts";

const WRITE_VERB =
  /^(?:[sS]ave|[iI]nsert|[uU]psert|persist|destroy|[cC]reate|[uU]pdate|[dD]elete|[rR]emove|execute|[eE]xec|bulk|enqueue|[pP]ublish|truncate|(?:first|find|get)_?[oO]r_?[cC]reate)(?:!|_\w+!?|[A-Z]\w*)?$/;
const READS = /^(?:get|find|list|is|has|to|read|load|count|exists|fetch|search|map|log|error|string)/i;
const DRIVER = /^(?:asyncpg|psycopg2?|aiosqlite|sqlite3)\b/;
const CONNECTION = new RegExp(`${DRIVER.source}.*(?:Connection|connect|acquire)\\(\\)$`);
/** Libraries and objects that live in the process, whatever their methods are called. */
const IN_MEMORY =
  /^(?:request|response|next|list|text|string|number|constant|object|dict|array|str|set|Map|Set|WeakMap|Array|Object|URL\w*|Headers|FormData|Response|Date|RegExp|Intl|JSON|Math|Reflect|Hash|Time|File|document|window|\w*(?:[lL]ocal|session|Async)Storage|crypto|hashlib|hmac|zlib|stream|lodash|react\w*|next\/|uuid|nanoid|jose|jsonwebtoken|winston|pino|logging|logger|collections|itertools|asyncio|datetime|re\b|os\b|child_process|subprocess|context|sync|strings|bytes|maps|slices|html\/|text\/|java\.(?:util|time|lang|net)|\w*(?:Map|List|Set|Builder)\b|std\b|Carbon|@paralleldrive|@?ai\b|@ai-sdk|openai|(?:@\w+\/)?pdf-lib|@libpdf|konva|.*goquery|@anthropic-ai|@?langchain|(?:drizzle-orm|kysely).*\.execute\w*$|nodemailer|http-errors|django\.(?:http|utils|shortcuts|contrib\.messages)|typing|pydantic|Symfony\\.*AbstractController\(\)\.create|flask_jwt_extended|delete$|URI|ResponseEntity|org\.springframework\.(?:http|ui|web)|Illuminate\\(?:Support\\(?:Arr|Str|Carbon|Collection)|Http))/;
const IN_MEMORY_NAME =
  /cookie|header|session$|params|hash|hmac|cipher|digest|^(?:map|set|list|dict|seen|cache|errors|flash|context|ctx|\w*codes|kwargs|options|data|url|result)$|(?:Map|Set|List|_dict|_set|_list|_data|_map)$/i;

/** Whether the project's only method of that name writes. An object of unknown type may well be its owner. */
function writingNamesake(tracer: Tracer, language: Language, name: string): boolean {
  const declared = tracer.program.declaring(language, name).filter(({ symbol }) => symbol.kind === "method");
  if (declared.length !== 1 || !/[_!A-Z]/.test(name) || tracer.record.isSetup) return false;
  return tracer.once(`writes ${language} ${name}`, () => {
    const [method] = classesIn(
      tracer,
      declared.map(({ file }) => file),
    ).flatMap((of) => findMethod(tracer, of, name, injected(of)) ?? []);
    if (method) invoke(tracer, method, []);
    return tracer.record.writes.length > 0;
  });
}

/** A method that a gem adds to a Rails model: one that ends in `!`, or one of `acts_as_…` that takes another row. */
function isMixinWrite(tracer: Tracer, { path, name, receiver, args }: Call): boolean {
  const model = classOf(receiver);
  if (!/^(?:ActiveRecord::Base|ApplicationRecord)\(\)\.(?!valid|lock|reload)\w+!?$/.test(path)) return false;
  if (name.endsWith("!")) return true;
  return (
    model !== undefined &&
    args[0]?.kind === "object" &&
    Boolean(args[0].of) &&
    macrosOf(tracer, model, /^acts_as_/).length > 0
  );
}

export function noteUnresolved(tracer: Tracer, call: Call): void {
  const { path, name, callee, receiver, site, node, scope, args } = call;
  // Running a statement that is already recorded adds nothing.
  if (callee.marks?.writes) return;
  const written = dottedName(node?.callee) || name;
  if (path.startsWith("!")) {
    // Diesel's tables come from a macro, and nothing called on one writes.
    if (scope.module.language === "rust" && path.includes(".")) return;
    // The first call into the module is listed already.
    if (path.includes("()") && !WRITE_VERB.test(name)) return;
    if (!/^(?:get|find|filter|eq|list|is|has|to|format|parse|log)/i.test(name))
      tracer.unresolved("call", written, "its module was not found, or does not parse", site);
  } else if (path.startsWith("abstract ")) {
    if (!READS.test(name)) tracer.unresolved("call", written, "no single class implements it", site);
  } else if (
    name === "[]"
      ? !callee.taint && !site.file.endsWith(".rb")
      : receiver?.kind === "outside" && receiver.path === "?[]"
  ) {
    tracer.unresolved("dynamic", written, "the function is chosen at run time", site);
  } else if (path.startsWith("?") && receiver && writingNamesake(tracer, scope.module.language, name)) {
    tracer.unresolved("call", written, "the type of its receiver is not known, and a method of that name writes", site);
  } else if (isMixinWrite(tracer, call)) {
    tracer.unresolved("call", written, "a library defines it on the model", site);
  } else if (
    CONNECTION.test(pathOf(args[0])) &&
    !READS.test(name) &&
    !IN_MEMORY.test(path) &&
    !DRIVER.test(path) &&
    receiver
  ) {
    tracer.unresolved("call", written, "it is handed a database connection, and is not modelled", site);
  } else if (WRITE_VERB.test(name) && receiver && !IN_MEMORY.test(path) && !isFromRequest(receiver)) {
    const holder = written.split(".").at(-2) ?? chainOf(receiver)[0]?.name ?? "";
    const isFactory =
      /^create[A-Z_]/.test(name) && chainOf(receiver).length === 1 && !path.startsWith("?") && !path.includes("()");
    const dropsKey = scope.module.language === "ruby" && name === "delete" && args[0]?.kind === "constant";
    if (IN_MEMORY_NAME.test(holder) || isFactory || dropsKey) return;
    const reason =
      path.startsWith("?") && !classOf(receiver)
        ? "the type of its receiver is not known"
        : "it belongs to a library that is not modelled";
    tracer.unresolved("call", written, reason, site);
  }
}
