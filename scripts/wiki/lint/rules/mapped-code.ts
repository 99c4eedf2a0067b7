import { addTo, uniqueBy } from "../../../core/collections.ts";
import { daysBetween } from "../../../core/days.ts";
import type { Draft } from "../../../core/findings.ts";
import { git } from "../../../core/git.ts";
import { isUnder } from "../../../core/paths.ts";
import { readDay } from "../../dates.ts";
import { describeMissingPage, lacksPage } from "../../guards/mapped-code.ts";
import { isRaw } from "../../layout.ts";
import { type MappedCode, mappedPageTest, mappingsFor } from "../../mappings.ts";
import { isRetired, isScaffolded } from "../../pages.ts";
import type { Wiki } from "../../wiki.ts";
import { atField, finding, type LintContext, type Rule, SEVERITY_OF } from "../rule.ts";

const STALE_DAYS = 180;

type MappedFile = MappedCode & { file: string };

async function mappedFiles({ wiki, repository }: LintContext): Promise<MappedFile[]> {
  if (wiki.config.codeToDocMapping.length === 0) return [];
  const code = (await repository()).walk.paths.filter((path) => !isUnder(wiki.config.root, path));
  return code.flatMap((file) => mappingsFor(wiki.config, file).map((mapped) => ({ ...mapped, file })));
}

/** The day on which each file was last committed, for commits since `since`. */
function lastCommitted(wiki: Wiki, since: string): Map<string, string> {
  const args = ["log", `--since=${since} 00:00`, "--format=%x01%cs", "--name-only", "--no-renames", "--relative", "-z"];
  const days = new Map<string, string>();
  for (const commit of (git(wiki.project, args) ?? "").split("\x01")) {
    const [day = "", ...files] = commit.split(/\0\n?/);
    for (const file of files) if (day > (days.get(file) ?? "")) days.set(file, day);
  }
  return days;
}

function staleFindings({ wiki, pages, today }: LintContext, codeOf: Map<string, string[]>): Draft[] {
  const dated = pages
    .filter((page) => page.status === "active" && !isRaw(page.path) && !isScaffolded(page))
    .map((page) => ({ page, updated: readDay(page.updated) ?? today }));
  const [earliest] = dated.flatMap(({ page, updated }) => (codeOf.has(page.path) ? updated : [])).sort();
  const committed = earliest ? lastCommitted(wiki, earliest) : new Map<string, string>();
  return dated.flatMap(({ page, updated }) => {
    const newer = codeOf.get(page.path)?.find((file) => (committed.get(file) ?? "") > updated);
    const age = daysBetween(updated, today);
    if (!newer && age <= STALE_DAYS) return [];
    return finding(wiki, "stale", page.path, {
      ...atField(page, "updated"),
      message: newer
        ? `${newer} was committed on ${committed.get(newer)}, after this page's last update.`
        : `The page is active, and was last updated ${age} days ago.`,
      fix: "Check that it still holds and set updated, or retire it.",
    });
  });
}

/** `doc-required`, `doc-without-code` and `stale`, which share the project's mapped files. */
export const mappedCodeRule: Rule = async (context) => {
  const { wiki, pages } = context;
  const mapped = await mappedFiles(context);
  const codeOf = new Map<string, string[]>();
  for (const { file, pages: paths } of mapped) for (const path of paths) addTo(codeOf, path, file);
  const undocumented = uniqueBy(mapped, (code) => code.pages.join()).filter((code) => lacksPage(wiki, code));
  const places = wiki.config.codeToDocMapping.map((mapping) => ({
    mapping,
    holds: mappedPageTest(wiki.config, mapping),
  }));
  const withoutCode = pages.flatMap((page) => {
    const mapping = places.find(({ holds }) => holds(page.path))?.mapping;
    if (!mapping || codeOf.has(page.path) || isRetired(page) || isScaffolded(page)) return [];
    return finding(wiki, "doc-without-code", page.path, {
      evidence: mapping.codePattern,
      message: `No code under ${mapping.codePattern} maps to this page.`,
      fix: "If the code was renamed, move the page with bearings wiki mv. If it is gone, retire the page.",
    });
  });
  return [
    ...undocumented.map((code) => ({
      ...describeMissingPage(wiki, code.file, code),
      severity: SEVERITY_OF["doc-required"],
      file: code.file,
      line: null,
      evidence: code.mapping.codePattern,
    })),
    ...withoutCode,
    ...staleFindings(context, codeOf),
  ];
};
