// The roles of libraries' middleware, which cannot be read.

import { uploadFolder } from "../libraries/stores.ts";
import { schemaLibrary } from "../libraries/validators.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  argsAt,
  chainOf,
  classOf,
  flatItems,
  holds,
  nameOf,
  option,
  pathOf,
  type Site,
  scalarOf,
  stringsOf,
  type Value,
} from "../trace/values.ts";
import type { Role } from "../types.ts";
import { callHandler, type Guard, innermost } from "./entry.ts";

const ROLES: [Role, RegExp][] = [
  [
    "auth",
    /^(?:express-jwt|koa-jwt|(?:koa-)?passport.*\.authenticate|@fastify\/passport.*\.authenticate|hono\/(?:jwt|jwk|bearer-auth|basic-auth)|express-basic-auth|express-oauth2-jwt-bearer|connect-ensure-login|@fastify\/(?:bearer|basic)-auth|.*\.(?:requires?Auth|ClerkExpressRequireAuth|verifySession|BasicAuth\w*|KeyAuth\w*|JWT(?:WithConfig)?|Authenticator|MiddlewareFunc|CheckJWT|basicAuth|verifyBearerAuth)\b|.*(?:echo-jwt|gofiber\/(?:contrib\/)?jwt|middleware\/(?:basic|key)auth|HttpAuthentication|ValidateRequestHeaderLayer|login_required))/,
  ],
  ["rate-limit", /rate.?limit|throttl|slow-?down|limiter|tollbooth|httprate|governor/i],
  ["cors", /cors/i],
  ["csrf", /csrf|csurf|nosurf/i],
  ["logging", /morgan|pino|winston|logg(?:er|ing)/i],
  ["tracing", /sentry|opentelemetry|otel|trac(?:e|ing)|request.?id/i],
  [
    "validation",
    /^(?:express-validator|celebrate|express-validation|express-joi|express-openapi-validator|zod-express|@hono\/\w+-validator|hono\/validator)/,
  ],
];
const MAYBE_AUTH = /auth|jwt|guard|protect|permi|login|token|secur|acl|oidc|keycloak|casbin/i;
/** They find the caller, and let anyone through. */
const ONLY_READS =
  /passport.*\.(?:initialize|session)|clerkMiddleware|WithAuth|\.Verifier|middleware\.Secure|secure-headers|^lusca|^helmet|session/i;

export const roleByName = (name: string): Role | undefined =>
  ROLES.slice(1).find(([, pattern]) => pattern.test(name))?.[0];

function isOptional(value: Value): boolean {
  const args = chainOf(value).flatMap((link) => link.args ?? []);
  const isAnonymous = args.some((arg) => stringsOf(arg).includes("anonymous"));
  return (
    isAnonymous ||
    scalarOf(option(args, "credentialsRequired", "authRequired")) === false ||
    scalarOf(option(args, "passthrough")) === true
  );
}

/** The routes that `.unless({ path })` exempts. */
export const exemptRoutes = (value: Value): string[] =>
  flatItems([option(argsAt(value, /^unless$/), "path") ?? value]).flatMap((each) =>
    stringsOf(option([each], "url") ?? each),
  );

export function guardOf(
  tracer: Tracer,
  value: Value,
  written: string,
  site: Site,
  argsFor: (request: Value) => Value[],
): Guard {
  const path = pathOf(value);
  const name = written || nameOf(value) || "anonymous";
  const role = /^[?!]/.test(path) ? undefined : ROLES.find(([, pattern]) => pattern.test(path))?.[0];
  if (role === "validation") {
    const lib =
      chainOf(value)
        .flatMap((link) => link.args ?? [])
        .map(schemaLibrary)
        .find(Boolean) ?? (/celebrate|joi/.test(path) ? "joi" : "other");
    const checksBody = !holds(value, (part) => /^(?:param|query|header)$/.test(String(scalarOf(part))), 1);
    return { name, site, role, run: () => checksBody && tracer.validated(lib, name, site) };
  }
  const folder = uploadFolder(value);
  if (folder) return { name, site, role: "other", run: () => tracer.write(site, { kind: "fs-write", target: folder }) };
  if (role) return { name, site, role: role === "auth" && isOptional(value) ? "other" : role };
  if (innermost(value) || classOf(value))
    return { name, site, run: (request) => callHandler(tracer, value, argsFor(request), site) };
  return {
    name,
    site,
    role: "other",
    isUnknown: /^[?!]/.test(path) || (MAYBE_AUTH.test(path) && !ONLY_READS.test(path)),
  };
}
