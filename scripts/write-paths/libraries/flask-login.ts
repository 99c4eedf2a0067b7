// `current_user` of Flask-Login and its like: the caller, as a row of the project's user model.

import { baseMatching } from "../trace/classes.ts";
import { readsIdentity } from "../trace/identity.ts";
import type { Library } from "../trace/library.ts";
import { memberOf, setMember } from "../trace/members.ts";
import { classesIn } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";
import { type ClassValue, isFunction, pathOf, type Site, tainted, unknown, type Value } from "../trace/values.ts";
import { rowsOf } from "./rows.ts";
import { alchemyTable } from "./sqlalchemy.ts";

const PROXY = /^flask_(?:login|security|jwt_extended)\.current_user$/;
const GETTER = /^flask_(?:httpauth\..*\.current_user|jwt_extended\.get_current_user)$/;

function userModel(tracer: Tracer): ClassValue | undefined {
  return tracer.once("flask user", () => {
    const files = tracer.program.mentioning("python", /^class (?:User\b|.*\bUserMixin\b)/m);
    const models = classesIn(tracer, files).filter((of) => alchemyTable(tracer, of));
    return (
      models.find((of) => baseMatching(tracer, of, /UserMixin$/)) ?? models.find(({ node }) => node.name === "User")
    );
  });
}

function caller(tracer: Tracer, site: Site): Value {
  const model = userModel(tracer);
  return tainted(model ? rowsOf(model) : unknown("user"), readsIdentity(tracer, "current_user", site));
}

export const flaskLogin: Library = {
  languages: ["python"],
  member(of, name, tracer, site) {
    const scope = PROXY.test(pathOf(of)) && tracer.modules.get(site.file)?.scope;
    if (!scope) return undefined;
    const user = caller(tracer, site);
    const member = memberOf(tracer, user, name, scope, site.line);
    return isFunction(member) ? member : tainted(member, user.taint);
  },
  assign(of, name, value, tracer, site) {
    const scope = PROXY.test(pathOf(of)) && tracer.modules.get(site.file)?.scope;
    if (scope) setMember(tracer, caller(tracer, site), name, value, scope, site.line);
  },
  call: ({ path, site }, tracer) => (GETTER.test(path) ? caller(tracer, site) : undefined),
};
