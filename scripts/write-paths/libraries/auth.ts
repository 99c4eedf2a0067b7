// Calls that find out who the caller is, or check a webhook's signature.

import { annotationsOn } from "../trace/annotations.ts";
import { runCallbacks } from "../trace/calls.ts";
import { authenticates, checksSignature, readsIdentity, verifiesToken } from "../trace/identity.ts";
import type { Library } from "../trace/library.ts";
import { isFromCaller, isFromRequest, isFunction, option, scalarOf, tainted, unknown } from "../trace/values.ts";

/** They throw on a bad token. */
const VERIFIERS =
  /^(?:jsonwebtoken\.verify|jose\.jwtVerify|hono\/jwt\.verify|@nestjs\/jwt\..*\.verify(?:Async)?|request\.jwtVerify|(?:jose\.)?jwt\.decode|JWT\.decode|Firebase\\JWT\\JWT\.decode|.*\.verify_?[iI]d_?[tT]oken|.*\.parse(?:ClaimsJws|SignedClaims)|(?:django\.core\.signing|itsdangerous)\b.*\.(?:unsign\w*|loads))$/;
/** They give the caller, or nothing. */
const READERS =
  /^(?:next-auth.*\.(?:getServerSession|getSession|getToken|auth)|next-auth\(\)\.auth|@clerk\/.*\.(?:auth|currentUser|getAuth)|@auth0\/.*\.getSession|better-auth.*\.getSession|@kinde-oss.*\.(?:getUser|isAuthenticated)|iron-session\.getIronSession|lucia.*\.validateSession|@workos-inc.*\.(?:withAuth|getUser)|.*\/jwt(?:-go)?(?:\/request)?\.Parse\w*|jsonwebtoken\.decode|flask_jwt_extended\.get_jwt\w*|.*SecurityContextHolder\.getContext|auth\(\)\.(?:user|id|check|guest)|(?:.*\\)?Auth\.(?:user|id|check|guest))$/;
/** They refuse a stranger by themselves. */
const ENFORCERS =
  /^(?:@clerk\/.*\.protect|flask_jwt_extended\.verify_jwt_in_request|(?:.*\\)?Gate\.authorize|.*\.denyAccessUnlessGranted|.*AuthorizesRequests\(\)\.authorize|.*\.(?:authenticate_\w+!|authenticate_or_request_with_http_\w+|doorkeeper_authorize!))$/;
const SIGNATURES =
  /(?:onstruct_?[eE]vent(?:Async|WithOptions)?|^(?:svix|standardwebhooks|@octokit\/webhooks|@upstash\/qstash).*\.[vV]erify\w*|\.verifyWebhook|ValidatePayload|^twilio.*\.validate\w*|\.verify_slice|[wW]ebhooks?\.(?:unwrap|unmarshal)|@polar-sh.*validateEvent)$/;
const CONSTANT_TIME =
  /(?:timingSafeEqual|compare_digest|secure_compare|hash_equals|hmac\.Equal|ConstantTimeCompare|MessageDigest\.isEqual|constant_time_compare)$/;
const MAKES_HMAC =
  /(?:createHmac|^hmac\.(?:new|digest)|HMAC\.\w*digest|hash_hmac|crypto\/hmac\.New|subtle\.verify|Mac\.getInstance)$/;
const GUARD_DECORATORS =
  /^(?:login_required|fresh_login_required|permission_required|staff_member_required|user_passes_test|jwt_required|auth_required|roles_required|roles_accepted)$/;

export const identityChecks: Library = {
  enter(entered, _, tracer) {
    if (entered.scope.module.language !== "python") return undefined;
    for (const { name, args, site, node } of annotationsOn(tracer, entered, GUARD_DECORATORS)) {
      // The project's own decorator of that name is judged by its body.
      const head = node.kind === "call" ? node.callee : node;
      if (head.kind === "name" && isFunction(entered.scope.find(head.name))) continue;
      if (!scalarOf(option(args, "optional"))) authenticates(tracer, name, site);
    }
    return undefined;
  },
  call({ path, name, args, site, result, callee }, tracer) {
    if (tracer.record.isSetup) return undefined;
    if (SIGNATURES.test(path)) {
      tracer.record.stage.signature = null;
      checksSignature(tracer, name, site);
      return unknown("event");
    }
    if (MAKES_HMAC.test(path)) return tainted(result, { source: "signature" });
    if (CONSTANT_TIME.test(path) && args.some(({ taint }) => taint?.source === "signature") && !args.some(isFromCaller))
      checksSignature(tracer, "HMAC comparison", site);
    const label = path
      .replace(/\(\)/g, "")
      .split(/[./\\]/)
      .slice(-2)
      .join(".");
    if (VERIFIERS.test(path)) {
      // A token in the body, as in a password reset, says who the caller is just as well.
      const hasCallback = args.some(isFunction);
      const taint = hasCallback ? readsIdentity(tracer, label, site) : verifiesToken(tracer, label, site);
      runCallbacks(tracer, args, [tainted(unknown("err"), taint), tainted(unknown("claims"), taint)]);
      return tainted(unknown("claims"), taint);
    }
    if (ENFORCERS.test(path) && !scalarOf(option(args, "optional"))) {
      const user = tainted(unknown("user"), authenticates(tracer, name, site));
      runCallbacks(tracer, args, [user]);
      return user;
    }
    // With a callback, Passport only finds the caller, and the callback decides.
    const decides = /^(?:koa-)?passport\b.*\.authenticate\(\)$/.test(path) && callee.args?.filter(isFunction);
    if (decides && decides.length > 0) {
      const taint = readsIdentity(tracer, "passport", site);
      return runCallbacks(tracer, decides, [tainted(unknown("err"), taint), tainted(unknown("user"), taint)]) ?? result;
    }
    return READERS.test(path) && !args.some(isFromRequest)
      ? tainted(unknown("user"), readsIdentity(tracer, label, site))
      : undefined;
  },
};
