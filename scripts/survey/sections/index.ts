import type { ScannedContext, SurveySection } from "../section.ts";
import { dataDictionarySection } from "./data-dictionary.ts";
import { scanSection } from "./scan-project.ts";
import { verifySection } from "./verify.ts";
import { wikiSection } from "./wiki.ts";

/** In the order of the report. */
export const SECTIONS: readonly SurveySection<ScannedContext>[] = [
  scanSection,
  verifySection,
  dataDictionarySection,
  wikiSection,
];
