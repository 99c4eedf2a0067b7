import { kept } from "../kept.ts";
import type { ScannedContext, SurveySection } from "../section.ts";
import { ciAuditSection } from "./ci-audit.ts";
import { dataDictionarySection } from "./data-dictionary.ts";
import { gapsSection } from "./gaps.ts";
import { mcpAuditSection } from "./mcp-audit.ts";
import { scanSection } from "./scan-project.ts";
import { verifySection } from "./verify.ts";
import { wikiSection } from "./wiki.ts";
import { writePathsSection } from "./write-paths.ts";

/** In the order of the report. */
export const SECTIONS: readonly SurveySection<ScannedContext>[] = [
  kept(scanSection),
  verifySection,
  gapsSection,
  kept(ciAuditSection),
  mcpAuditSection,
  kept(dataDictionarySection),
  writePathsSection,
  wikiSection,
];
