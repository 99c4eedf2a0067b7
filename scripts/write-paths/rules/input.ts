// What a caller can put into a write.

import { holds } from "../trace/values.ts";
import { isDatabaseKind } from "../types.ts";
import { isCallable, type Rule } from "./rule.ts";

export const missingValidation: Rule = {
  id: "missing-validation",
  check(subject) {
    const { record, writes, signature, label } = subject;
    if (
      !isCallable(subject) ||
      !record.bodyRead ||
      signature ||
      writes.length === 0 ||
      record.unresolved.some(({ kind }) => kind !== "dynamic")
    )
      return undefined;
    const whole = writes.find(
      ({ kind, inputs }) =>
        isDatabaseKind(kind) &&
        !/^sql-|^raw/.test(kind) &&
        inputs.some((input) => holds(input, ({ taint }) => taint?.isWhole === true)),
    );
    if (record.validator && !(whole && record.validator.lib === "manual")) return undefined;
    if (whole)
      return {
        severity: "critical",
        site: whole,
        message: `${label} writes the request body to ${whole.target} whole, so a caller can set any column.`,
        fix: "Parse the body with a schema, and write only its fields.",
      };
    return {
      severity: "medium",
      site: record.bodyRead,
      message: `${label} reads the request body with no validator.`,
      fix: "Parse the body with a schema before using it.",
    };
  },
};

export const sqliRisk: Rule = {
  id: "sqli-risk",
  check(subject) {
    const [site] = subject.record.injections;
    return site && isCallable(subject)
      ? {
          severity: "critical",
          site,
          message: `${subject.label} splices request data into SQL text.`,
          fix: "Pass it as a bound parameter.",
        }
      : undefined;
  },
};
