import type { Severity } from "../../core/findings.ts";
import {
  crossTenantLeak,
  missingRls,
  rlsDeniesWrite,
  serviceRoleOverreach,
  unauthWrite,
  unverifiedWebhook,
} from "./access.ts";
import { dynamicDispatchWrite, externalApiNoTimeout, fanOutWrite, missingTransaction } from "./consistency.ts";
import { missingValidation, sqliRisk } from "./input.ts";
import { orphanQueueConsumer, orphanQueuePublish } from "./queues.ts";
import type { Rule } from "./rule.ts";

export const RULES: Rule[] = [
  unauthWrite,
  missingValidation,
  missingRls,
  rlsDeniesWrite,
  serviceRoleOverreach,
  sqliRisk,
  crossTenantLeak,
  unverifiedWebhook,
  missingTransaction,
  fanOutWrite,
  orphanQueueConsumer,
  orphanQueuePublish,
  externalApiNoTimeout,
  dynamicDispatchWrite,
];

/** Risks that take judgement. The model reports them, and their severity is fixed here. */
export const JUDGED_RULES: Record<string, Severity> = {
  // The helper knows tenant columns. Whose row it is, by any other measure, takes judgement.
  "cross-tenant-leak": "critical",
  "race-condition": "high",
  "cache-invalidation-gap": "high",
  "file-upload-no-mime-check": "high",
  "unbounded-input": "medium",
  "idempotency-missing": "medium",
  "missing-audit-log": "medium",
  "missing-size-limit": "medium",
  "external-api-no-retry": "low",
};
