import { NEXT } from "../libraries/request.ts";
import { construct, invoke } from "../trace/calls.ts";
import { baseMatching, findMethod, injected } from "../trace/classes.ts";
import { authenticates } from "../trace/identity.ts";
import { pythonObject } from "../trace/linking/python.ts";
import type { Tracer } from "../trace/tracer.ts";
import {
  classOf,
  fieldOf,
  flatItems,
  isFromCaller,
  itemsOf,
  type Maybe,
  nameOf,
  type Outside,
  type Site,
  siteOf,
  stringsOf,
  type Value,
} from "../trace/values.ts";
import { settingsWith } from "./django-settings.ts";
import type { Entry, Guard } from "./entry.ts";

export const LOGIN =
  /login_required|permission_required|staff_member_required|user_passes_test|(?:LoginRequired|PermissionRequired|UserPassesTest)Mixin/;

function permissionGuard(tracer: Tracer, permission: Value, verb: string, view: Value, site: Site): Guard {
  const name = nameOf(permission);
  const of = classOf(permission);
  const checks = of
    ? ["has_permission", "has_object_permission"].flatMap(
        (method) => findMethod(tracer, of, method, injected(of)) ?? [],
      )
    : [];
  const stock = of ? nameOf(baseMatching(tracer, of, /^rest_framework/)) : name;
  if (/^(?:IsAuthenticated|IsAdminUser|Django\w+Permissions|HasAPIKey|TokenHas)/.test(stock))
    return { name, site, role: verb === "GET" && stock.includes("ReadOnly") ? "other" : "auth" };
  if (!of) return { name, site, role: "other", isUnknown: name !== "AllowAny" };
  const run = (request: Outside): void => {
    // An object's permission is not asked when a row is created.
    for (const check of checks.filter(({ node }) => node.name === "has_permission" || verb !== "POST"))
      if (isFromCaller(invoke(tracer, check, [request, view]))) authenticates(tracer, name, site);
  };
  return { name, site, run };
}

export function restGuards(
  tracer: Tracer,
  given: Maybe,
  verb: string,
  view: Value,
  site: Site,
): Pick<Entry, "guards" | "isPublic"> {
  const settings = settingsWith(tracer, site.file, "REST_FRAMEWORK");
  const defaults = stringsOf(fieldOf(settings?.scope.own("REST_FRAMEWORK"), "DEFAULT_PERMISSION_CLASSES"));
  const permissions = given
    ? flatItems(itemsOf(given))
    : settings
      ? defaults.map((dotted) => pythonObject(tracer, settings, dotted))
      : [];
  return {
    guards: permissions.map((permission) => permissionGuard(tracer, permission, verb, view, site)),
    isPublic: given !== undefined && permissions.every((permission) => nameOf(permission) === "AllowAny"),
  };
}

export function siteGuards(tracer: Tracer, site: Site): Guard[] {
  const settings = settingsWith(tracer, site.file, "MIDDLEWARE");
  return stringsOf(settings?.scope.own("MIDDLEWARE")).flatMap((dotted): Guard[] => {
    const of = settings && classOf(pythonObject(tracer, settings, dotted));
    if (!of) return dotted.includes("LoginRequired") ? [{ name: "LoginRequiredMiddleware", site, role: "auth" }] : [];
    const run = (request: Outside): void => {
      const self = construct(tracer, of, [NEXT], of.scope, 0);
      for (const name of ["__call__", "process_request", "process_view"]) {
        const method = findMethod(tracer, of, name, self);
        if (method) invoke(tracer, method, [request]);
      }
    };
    return [{ name: of.node.name, site: siteOf(of), run }];
  });
}
