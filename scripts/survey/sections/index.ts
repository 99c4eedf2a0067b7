import type { ScannedContext, SurveySection } from "../section.ts";
import { scanSection } from "./scan-project.ts";
import { verifySection } from "./verify.ts";

/** In the order of the report. */
export const SECTIONS: readonly SurveySection<ScannedContext>[] = [scanSection, verifySection];
