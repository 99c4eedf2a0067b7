import type { Rule } from "../rule.ts";
import { allSecretsExposed } from "./all-secrets-exposed.ts";
import { alwaysTrueCondition } from "./always-true-condition.ts";
import { cacheInRelease } from "./cache-in-release.ts";
import { cancellableDeploy } from "./cancellable-deploy.ts";
import { debugTrace } from "./debug-trace.ts";
import { deprecatedCommand } from "./deprecated-command.ts";
import { duplicateJobs } from "./duplicate-jobs.ts";
import { duplicateRuns } from "./duplicate-runs.ts";
import { envFileInjection } from "./env-file-injection.ts";
import { excessivePermissions } from "./excessive-permissions.ts";
import { floatingRunner } from "./floating-runner.ts";
import { hardcodedSecret } from "./hardcoded-secret.ts";
import { inputInjection } from "./input-injection.ts";
import { invalidConfig } from "./invalid-config.ts";
import { longLivedCloudKey } from "./long-lived-cloud-key.ts";
import { lowSuccessRate } from "./low-success-rate.ts";
import { missingCache } from "./missing-cache.ts";
import { missingConcurrency } from "./missing-concurrency.ts";
import { missingPermissions } from "./missing-permissions.ts";
import { missingProvenance } from "./missing-provenance.ts";
import { missingTimeout } from "./missing-timeout.ts";
import { noCi } from "./no-ci.ts";
import { noFailureNotification } from "./no-failure-notification.ts";
import { noRequiredChecks } from "./no-required-checks.ts";
import { persistedCredentials } from "./persisted-credentials.ts";
import { pinCommentMismatch } from "./pin-comment-mismatch.ts";
import { pipeToShell } from "./pipe-to-shell.ts";
import { retiredRunner } from "./retired-runner.ts";
import { scriptInjection } from "./script-injection.ts";
import { secretEcho } from "./secret-echo.ts";
import { secretInCondition } from "./secret-in-condition.ts";
import { secretInScript } from "./secret-in-script.ts";
import { selfHostedOnPr } from "./self-hosted-on-pr.ts";
import { spoofableCondition } from "./spoofable-condition.ts";
import { staleWorkflow } from "./stale-workflow.ts";
import { staticCacheKey } from "./static-cache-key.ts";
import { tlsVerificationOff } from "./tls-verification-off.ts";
import { ungatedProduction } from "./ungated-production.ts";
import { unlockedInstall } from "./unlocked-install.ts";
import { unpinnedAction } from "./unpinned-action.ts";
import { unpinnedImage } from "./unpinned-image.ts";
import { unpinnedInclude } from "./unpinned-include.ts";
import { unpinnedTool } from "./unpinned-tool.ts";
import { unprotectedEnvironment } from "./unprotected-environment.ts";
import { unsignedRelease } from "./unsigned-release.ts";
import { untrustedCheckout } from "./untrusted-checkout.ts";

export const RULES: readonly Rule[] = [
  allSecretsExposed,
  alwaysTrueCondition,
  cacheInRelease,
  cancellableDeploy,
  debugTrace,
  deprecatedCommand,
  duplicateJobs,
  duplicateRuns,
  envFileInjection,
  excessivePermissions,
  floatingRunner,
  hardcodedSecret,
  inputInjection,
  invalidConfig,
  longLivedCloudKey,
  lowSuccessRate,
  missingCache,
  missingConcurrency,
  missingPermissions,
  missingProvenance,
  missingTimeout,
  noCi,
  noFailureNotification,
  noRequiredChecks,
  persistedCredentials,
  pinCommentMismatch,
  pipeToShell,
  retiredRunner,
  scriptInjection,
  secretEcho,
  secretInCondition,
  secretInScript,
  selfHostedOnPr,
  spoofableCondition,
  staleWorkflow,
  staticCacheKey,
  tlsVerificationOff,
  ungatedProduction,
  unlockedInstall,
  unpinnedAction,
  unpinnedImage,
  unpinnedInclude,
  unpinnedTool,
  unprotectedEnvironment,
  unsignedRelease,
  untrustedCheckout,
];

export function ruleNamed(id: string): Rule | undefined {
  return RULES.find((rule) => rule.id === id);
}
