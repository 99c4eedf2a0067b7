// The request, in whichever framework's spelling: where its body, parameters and credentials are, and what ends it.

import { lastName } from "../model/ir.ts";
import { readsIdentity, stops } from "../trace/identity.ts";
import type { Call, Library } from "../trace/library.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  constant,
  fieldOf,
  isFromCaller,
  type Maybe,
  NONE,
  nameOf,
  type Outside,
  outside,
  outsideMember,
  pathOf,
  type Site,
  stringOf,
  type Taint,
  tainted,
  unknown,
  type Value,
} from "../trace/values.ts";

const ITSELF =
  /^(?:req|request|Request|raw|nextUrl|URL|state|locals|context|Context|ctx|switchToHttp|getRequest|getContext|clone|extensions|handshake)$/;
const BODY =
  /^(?:body|Body|json|get_json|data|POST|form|formData|text|parseBody|all|input|post|only|except|getContent|toArray|getPayload|PostForm|FormValue|PostFormValue|GetRawData|rawBody|raw_post|get_data|files|FILES)$/;
const PARAMETERS =
  /^(?:params?|Params?|query|Query\w*|DefaultQuery|query_params|path_params|args|GET|values|searchParams|PathValue|route|getParameter)$/;
const HEADERS = /^(?:headers?|Header|GetHeader|getHeader|META|env)$/;
const COOKIES = /^(?:cookies?|Cookies?|COOKIES|signedCookies)$/;
const CALLER =
  /^(?:user|auth|currentUser|current_user|isAuthenticated|isUnauthenticated|user_?[iI]d|principal|jwtPayload|oidc|getUserPrincipal|claims)$/;
const CREDENTIAL =
  /authorization|api[-_]?key|(?<!csrf[-_]?|xsrf[-_]?)token|secret|session|jwt|auth|^sid$|user[-_]?id|remember/i;
const SESSION_KEY = /user|uid|auth|log(?:ged|in)|admin|account|token|member|email|^(?:u|id)$/i;
const GLOBAL_REQUEST = /^(?:flask\.(?:request|g)|quart\.request)$/;
const ENDS =
  /^(?:send|json|end|redirect\w*|render|head|abort\w*|sendStatus|throw|text|notFound|Abort\w*|Redirect|Error|sendError|rewrite|HttpResponseRedirect|RedirectResponse|forbidden|unauthorized)$/;

export const RESPONSE = outside("response");
export const NEXT = outside("next");

export function newRequest(verb: string | null, route: string | null): Outside {
  const fields = new Map<string, Value>();
  if (verb && verb !== "ANY") for (const name of ["method", "Method"]) fields.set(name, constant(verb));
  if (route) for (const name of ["pathname", "originalUrl"]) fields.set(name, constant(route));
  return { ...outside("request"), fields };
}

export function bodyOf(tracer: Tracer, site: Site): Outside {
  tracer.readsBody(site);
  return { ...outside("request.body"), taint: { source: "body", isWhole: true } };
}

export const parameterValue = (name = "params"): Outside => ({
  ...outside(`request.${name}`),
  taint: { source: "parameter" },
});

/** A header, cookie or session value, by what its name says that it holds. */
export function keyedValue(tracer: Tracer, holder: string, key: string, site: Site): Value {
  const value = { ...unknown(key), path: "string" };
  if (holder === "headers" && /signature|hmac|svix/i.test(key)) return tainted(value, { source: "signature" });
  const isCredential = holder === "session" ? SESSION_KEY.test(key) : CREDENTIAL.test(key);
  return isCredential
    ? tainted(
        value,
        readsIdentity(
          tracer,
          holder === "headers" ? `${key} header` : holder === "session" ? "session" : `${key} cookie`,
          site,
          "credential",
        ),
      )
    : value;
}

function requestMember(tracer: Tracer, request: Outside, name: string, site: Site): Value {
  const stored = fieldOf(request, name);
  if (CALLER.test(name) || isFromCaller(stored)) {
    const taint: Taint = readsIdentity(tracer, `request.${name}`, site);
    return tainted(stored && stored.kind !== "constant" ? stored : { ...unknown(name), parent: request }, taint);
  }
  if (BODY.test(name) && !stored?.taint) return bodyOf(tracer, site);
  if (stored) return stored;
  if (ITSELF.test(name)) return request;
  if (PARAMETERS.test(name)) return parameterValue(name);
  if (HEADERS.test(name))
    return outside(name === "env" && !site.file.endsWith(".rb") ? "worker env" : "request.headers");
  if (COOKIES.test(name)) return outside("request.cookies");
  if (name === "session") return outside("request.session");
  if (name === "db" || name === "prisma" || name === "supabase" || name === "app" || name === "server")
    return unknown(name);
  return outsideMember(request, name);
}

function onRequest(tracer: Tracer, { name, args, site, scope }: Call, request: Outside): Maybe {
  const key = stringOf(args[0]) ?? nameOf(args[0]);
  if (/^(?:set|Set|Locals|setAttribute)$/.test(name) && args[1]) request.fields?.set(key, args[1]);
  else if (/^(?:get|Get|MustGet|GetString|Value|Locals|getAttribute)$/.test(name) && key) {
    if (fieldOf(request, key) || /user|claims|jwtPayload|^session$/i.test(key))
      return tainted(
        fieldOf(request, key) ?? unknown(key),
        /user|claims|jwt|session/i.test(key) ? readsIdentity(tracer, key, site) : undefined,
      );
    return scope.module.language === "php" ? parameterValue() : keyedValue(tracer, "headers", key, site);
  } else if (name === "bearerToken" || name === "BasicAuth")
    return keyedValue(tracer, "headers", "authorization", site);
  else if (name === "WithContext") return request;
  return undefined;
}

export const requests: Library = {
  member(of, name, tracer, site) {
    const path = pathOf(of);
    const { request } = tracer.record;
    if (path === "request" && of.kind === "outside") return requestMember(tracer, of, name, site);
    if (request && (GLOBAL_REQUEST.test(path) || path === "response.locals"))
      return requestMember(tracer, request, name, site);
    const holder =
      /^(?:request|next\/headers|flask)\.(headers|cookies|session)(?:\(\))?(?:\.(?:signed|encrypted|permanent))*$/.exec(
        path,
      )?.[1];
    const value =
      holder && !/^(?:get|Get|fetch|has|set|delete|signed|encrypted|permanent)$/.test(name)
        ? keyedValue(tracer, holder, name, site)
        : undefined;
    return value?.taint ? value : undefined;
  },
  assign(of, name, value, tracer) {
    if (GLOBAL_REQUEST.test(pathOf(of)) || pathOf(of) === "response.locals")
      tracer.record.request?.fields?.set(name, value);
  },
  call(call, tracer) {
    const { path, name, args, site, receiver, result, callee } = call;
    const key = stringOf(args[0]);
    if (path === "request")
      return key ? tainted(unknown(key), { source: "parameter" }) : (tracer.record.request ?? callee);
    const holder =
      /^(?:request|next\/headers|flask)\.(headers|cookies|session)(?:\(\))?(?:\.(?:get|get_one|Get|fetch|has))?$/.exec(
        path,
      )?.[1];
    // A library's constant, such as `header::AUTHORIZATION`, names its header.
    const asked = key ?? /^[A-Z][A-Z_]+$/.exec(nameOf(args[0]))?.[0];
    if (holder) return asked ? keyedValue(tracer, holder, asked, site) : path.startsWith("request") ? callee : result;
    if (/^hono\/cookie\.get/.test(path)) return keyedValue(tracer, "cookies", stringOf(args.at(-1)) ?? "", site);
    if (/(?:chi\.URLParam|mux\.Vars)$/.test(path)) return parameterValue();
    if (path === "request.body" && args.length > 0 && !callee.args) {
      // `c.json(reply)` answers, where `c.req.json()` reads.
      if (call.scope.module.language === "javascript") {
        if (tracer.record.bodyRead?.line === site.line && !args.some((arg) => arg.taint)) tracer.record.bodyRead = null;
        stops(tracer, site);
        return RESPONSE;
      }
      if (args[0]?.kind !== "object") return { ...result, taint: { source: "body" } };
    }
    if (
      callee.parent?.taint?.isWhole &&
      /^(?:dict|to_dict|copy|model_dump|to_h|to_unsafe_h|permit!|require|all|entries|toString)$/.test(name)
    )
      return { ...result, taint: callee.parent.taint };
    if (/^(?:Object\.fromEntries|io(?:\/ioutil)?\.ReadAll)$/.test(path)) return args[0];
    if (path === "URL" && pathOf(args[0]).startsWith("request.url")) return tracer.record.request;
    const isAnswer =
      ENDS.test(name) &&
      (/^(?:response|request\.\w+$|next\/|flask|django|net\/http|abort|redirect|Response|fastapi|starlette)/.test(
        path,
      ) ||
        call.scope.module.language === "ruby");
    if (
      isAnswer ||
      (path === "next" &&
        args.length > 0 &&
        !args.some((arg) => /^(?:request|response)$/.test(pathOf(arg))) &&
        lastName(nameOf(args[0])) !== "route")
    )
      stops(tracer, site);
    if (path === "next" || path.startsWith("next.")) return NONE;
    return receiver?.kind === "outside" && receiver.path === "request" ? onRequest(tracer, call, receiver) : undefined;
  },
};
