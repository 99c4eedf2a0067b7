import type { Rule } from "../rule.ts";
import { alwaysOn } from "./always-on.ts";
import { deprecatedTransport } from "./deprecated-transport.ts";
import { duplicateEndpoint } from "./duplicate-endpoint.ts";
import { duplicateName } from "./duplicate-name.ts";
import { ignoredConfig } from "./ignored-config.ts";
import { ineffectiveDisable } from "./ineffective-disable.ts";
import { invalidConfig } from "./invalid-config.ts";
import { invalidServer } from "./invalid-server.ts";
import { missingEnv } from "./missing-env.ts";
import { plaintextSecret } from "./plaintext-secret.ts";
import { unpinnedPackage } from "./unpinned-package.ts";

export const RULES: readonly Rule[] = [
  alwaysOn,
  deprecatedTransport,
  duplicateEndpoint,
  duplicateName,
  ignoredConfig,
  ineffectiveDisable,
  invalidConfig,
  invalidServer,
  missingEnv,
  plaintextSecret,
  unpinnedPackage,
];
