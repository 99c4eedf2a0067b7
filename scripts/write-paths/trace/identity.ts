// Auth is code that checks an identity and can refuse. Names do not decide it: what the code does with the caller does.

import type { Condition } from "./record.ts";
import type { Tracer } from "./tracer.ts";
import { isFromCaller, nameOf, type Site, type Taint, type Value } from "./values.ts";

const DENIAL =
  /unauthori[sz]ed|unauthenticated|forbidden|not_?auth(?:enticat|ori[sz])ed|authentication_?(?:failed|error|exception)|access_?denied|permission_?denied/i;

export function readsIdentity(tracer: Tracer, label: string, site: Site, source: Taint["source"] = "identity"): Taint {
  tracer.record.noteRepeatable();
  tracer.record.stage.identity ??= { label, ...site };
  return { source };
}

/** A library's check, which both finds the caller and refuses a stranger. */
export function authenticates(tracer: Tracer, label: string, site: Site): Taint {
  const { record } = tracer;
  const taint = readsIdentity(tracer, label, site);
  record.events++;
  if (!record.stage.refusal && !letsStrangersBy(tracer.conditions)) {
    record.stage.refusal = { label, ...site };
    record.stage.writesBeforeRefusal = record.writes.length;
  }
  return taint;
}

/** A check that throws on a bad token. Where that is caught, the handler decides. */
export function verifiesToken(tracer: Tracer, label: string, site: Site): Taint {
  const { record } = tracer;
  record.verifications++;
  record.events++;
  // A verified token says more of the caller than whatever was merely read before it.
  if (!record.stage.refusal) record.stage.identity = null;
  return tracer.frame.catching > 0 ? readsIdentity(tracer, label, site) : authenticates(tracer, label, site);
}

export function checksSignature(tracer: Tracer, label: string, site: Site): void {
  tracer.record.events++;
  tracer.record.stage.signature ??= { label, ...site };
}

/** What runs only when a token was sent never sees a caller who sends none. */
const letsStrangersBy = (conditions: readonly Condition[]): boolean =>
  conditions.some(({ needsCredential }) => needsCredential);

/** The request ends here. That is a refusal if it is because the caller is unknown. */
export function stops(tracer: Tracer, site: Site): void {
  const { conditions, record } = tracer;
  const last = conditions.at(-1);
  if (last?.checksSignature && !last.isRest) checksSignature(tracer, "a signature header", site);
  const isStranger = (condition: Condition): boolean =>
    condition.caller === "unknown" &&
    condition.writesBefore === record.writes.length &&
    (condition === last || !condition.isRest);
  if (conditions.some(isStranger)) authenticates(tracer, record.stage.identity?.label ?? "a check of the caller", site);
}

/** The code answers 401 or 403. */
export function denies(tracer: Tracer, site: Site): void {
  const { stage } = tracer.record;
  tracer.record.events++;
  stops(tracer, site);
  if (letsStrangersBy(tracer.conditions)) return;
  stage.denial ??= { label: "401 or 403", ...site };
  if (stage.identity) authenticates(tracer, stage.identity.label, site);
}

export function meansDenial(value: Value, depth = 1): boolean {
  if (value.kind === "constant")
    return value.value === 401 || value.value === 403 || /^(?:unauthorized|forbidden)$/i.test(String(value.value));
  if (value.kind === "object" && !value.of)
    return depth > 0 && [...value.fields.values()].some((field) => meansDenial(field, 0));
  return value.kind !== "function" && DENIAL.test(nameOf(value));
}

const MEANS_FAILURE =
  /(?:^|[._])(?:err|error)$|Err(?:or)?$|invalid|expired|anonymous|guest|empty|blank\?|nil\?|is_none|is_err|is_?null|denies/i;

/** A value used as a condition. `err` and `user.nil?` hold when the caller is not known. */
export function asCondition(value: Value, written: () => string): Value {
  const { taint } = value;
  return taint && isFromCaller(value) && taint.isAbsent === undefined && MEANS_FAILURE.test(written())
    ? { ...value, taint: { ...taint, isAbsent: true } }
    : value;
}

export function conditionOf(tracer: Tracer, test: Value, branch: number, arm: number): Condition {
  const condition: Condition = {
    branch,
    arm,
    writesBefore: tracer.record.writes.length,
    checksSignature: test.taint?.source === "signature",
  };
  if (!isFromCaller(test)) return condition;
  condition.caller = Boolean(test.taint?.isAbsent) === (arm === 0) ? "unknown" : "known";
  condition.needsCredential = condition.caller === "known" && test.taint?.source === "credential";
  return condition;
}

const TENANT_WORD = /org(?:ani[sz]ation)?(?![a-z])|Org(?:ani[sz]ation)?(?![a-z])|[Tt]enant|[Ww]orkspace|[Tt]eam/;

export const tenantWord = (text: string): string | undefined => TENANT_WORD.exec(text)?.[0].slice(0, 3).toLowerCase();

export function noteTenant(tracer: Tracer, text: string): void {
  const word = tenantWord(text);
  if (!word) return;
  tracer.record.noteRepeatable();
  tracer.record.tenantChecks.add(word);
}
