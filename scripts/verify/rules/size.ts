import { isAbsolute } from "node:path";
import { sum } from "../../core/collections.ts";
import { countLines } from "../../core/lines.ts";
import { foldersUpFrom, joinPath, nameOf, parentOf } from "../../core/paths.ts";
import { formatNumber } from "../../core/wording.ts";
import type { Rule, Stale } from "../verdict.ts";

/** Codex reads this much of the AGENTS.md files from the root down to its folder, and drops the rest in silence. */
const CODEX_BYTES = 32 * 1024;
const ADVISED_CLAUDE_LINES = 200;

export const sizeRule: Rule = {
  id: "size",
  check({ path, aliases, text }, { files }) {
    const places = [path, ...aliases];
    const tooLong = (evidence: string, message: string): Stale => {
      const fix = "Cut what an agent can find out for itself, or move detail to files that it reads on demand.";
      return { status: "stale", offset: 0, evidence, severity: "low", message, suggestion: null, fix };
    };
    const verdicts: Stale[] = [];
    const lines = countLines(text);
    if (lines > ADVISED_CLAUDE_LINES && places.some((place) => nameOf(place) === "CLAUDE.md")) {
      verdicts.push(
        tooLong(
          `${lines} lines`,
          `It has ${lines} lines, and Claude Code follows instructions best under ${ADVISED_CLAUDE_LINES}.`,
        ),
      );
    }
    const agentsFile = places.find((place) => nameOf(place) === "AGENTS.md");
    if (agentsFile === undefined) return verdicts;
    const folders = isAbsolute(agentsFile) ? [] : foldersUpFrom(parentOf(agentsFile)).slice(1);
    const above = sum(folders, (folder) => files.sizeOf(joinPath(folder, "AGENTS.md")));
    const total = above + Buffer.byteLength(text);
    // Only the file that crosses the limit is reported, not each one below it.
    if (total > CODEX_BYTES && above <= CODEX_BYTES) {
      const size = `${formatNumber(total)} bytes`;
      verdicts.push(
        tooLong(
          size,
          `${above > 0 ? "With the AGENTS.md files above it, it" : "It"} has ${size}. Codex stops reading at 32 KiB.`,
        ),
      );
    }
    return verdicts;
  },
};
