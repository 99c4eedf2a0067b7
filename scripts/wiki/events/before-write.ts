import { changeOf } from "../guards/change.ts";
import { frontmatterGuard } from "../guards/frontmatter.ts";
import type { Guard, Verdict } from "../guards/guard.ts";
import { docLinkGuard, docRequiredGuard } from "../guards/mapped-code.ts";
import { placementGuard } from "../guards/placement.ts";
import { lockedPathGuard, logGuard, rawGuard } from "../guards/protection.ts";
import type { Reply, WikiEvent } from "./event.ts";

const GUARDS: readonly Guard[] = [
  lockedPathGuard,
  placementGuard,
  frontmatterGuard,
  logGuard,
  rawGuard,
  docRequiredGuard,
  docLinkGuard,
];

const describe = (verdicts: readonly Verdict[]): string =>
  verdicts.map(({ rule, message, fix }) => `[wiki:${rule}] ${message} ${fix}`).join("\n");

/** Every guard runs, so that the model can mend all faults in one go. */
export async function beforeWrite(event: WikiEvent): Promise<Reply> {
  const change = changeOf(event);
  if (!change) return {};
  const modes = event.wiki.config.guards;
  const all = (await Promise.all(GUARDS.map((guard) => guard(change)))).flat();
  const verdicts = all.filter(({ rule }) => modes[rule] !== "off");
  const blocking = verdicts.filter(({ rule, isWarning }) => !isWarning && modes[rule] !== "warn");
  if (blocking.length > 0) return { block: describe(blocking) };
  event.session.record(
    "warned",
    verdicts.flatMap(({ warningKey }) => warningKey ?? []),
  );
  return { context: describe(verdicts) };
}
