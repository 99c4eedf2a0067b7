import { tally } from "../../core/collections.ts";
import { git } from "../../core/git.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { code } from "../../core/reporters/markdown.ts";

const FEWEST_SUBJECTS = 10;
const MAJORITY = 0.7;

const CONVENTIONAL = /^(feat|fix|chore|docs|refactor|test|tests|ci|build|perf|style|revert|deps)(\([^)]+\))?!?: /;

/** The first that most subjects fit is the project's. */
const STYLES: [pattern: RegExp, description: string][] = [
  [/^\[?[A-Z][A-Z\d]+-\d+\b/, "start with a ticket's key, as in `ABC-123`"],
  [/^\[[^\]]+\] /, "start with their area in brackets: `[area] summary`"],
  [/^(?::\w+:|\p{Extended_Pictographic})/u, "start with an emoji"],
  [/^[\w./,-]+(?:\([^)]+\))?: /, "start with their area: `area: summary`"],
];

/** How commit subjects are written, if most of the recent ones agree. It gives no counts, which every commit would change. */
export function commitStyle(root: string): string | null {
  const log = git(root, ["log", "--no-merges", `--max-count=${CONTEXT_LIMITS.commitSubjects}`, "--format=%s"]);
  const subjects = log?.split("\n").filter(Boolean) ?? [];
  const isUsual = (pattern: RegExp): boolean =>
    subjects.length >= FEWEST_SUBJECTS &&
    subjects.filter((subject) => pattern.test(subject)).length >= MAJORITY * subjects.length;
  if (isUsual(CONVENTIONAL)) {
    const [scoped] = tally(
      subjects.flatMap((subject) =>
        CONVENTIONAL.test(subject) ? String(Boolean(CONVENTIONAL.exec(subject)?.[2])) : [],
      ),
    );
    return `Commit subjects follow Conventional Commits: ${code(scoped?.[0] === "true" ? "type(scope): summary" : "type: summary")}.`;
  }
  const description = STYLES.find(([pattern]) => isUsual(pattern))?.[1];
  return description ? `Commit subjects ${description}.` : null;
}
