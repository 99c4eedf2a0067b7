import type { Rule } from "../verdict.ts";
import { countRule } from "./count.ts";
import { envRule } from "./env.ts";
import { globRule } from "./glob.ts";
import { importRule } from "./import.ts";
import { linkRule } from "./link.ts";
import { packageManagerRule } from "./package-manager.ts";
import { pathRule } from "./path.ts";
import { scriptRule } from "./script.ts";
import { sizeRule } from "./size.ts";
import { symbolRule } from "./symbol.ts";
import { targetRule } from "./target.ts";
import { versionRule } from "./version.ts";

export const RULES: readonly Rule[] = [
  pathRule,
  globRule,
  linkRule,
  importRule,
  symbolRule,
  scriptRule,
  targetRule,
  packageManagerRule,
  envRule,
  versionRule,
  countRule,
  sizeRule,
];
