// At the start of a session, tells the model which lines of its instructions are no longer true.

import { statSync } from "node:fs";
import { readCache, writeCache } from "../../core/cache.ts";
import { type Finding, isAtLeast, placeOf } from "../../core/findings.ts";
import { git, gitTopLevel } from "../../core/git.ts";
import { sha256 } from "../../core/hash.ts";
import { VERIFY_LIMITS } from "../../core/limits/verify.ts";
import { pluginPath } from "../../core/plugin.ts";
import { runProgram } from "../../core/process.ts";
import { truncate } from "../../core/wording.ts";
import { walk } from "../../scan/walk.ts";
import type { HookEvent, HookReply } from "../protocol.ts";
import { keptInstructions } from "../routes/stale-claims.ts";

const CACHE = "stale-claims.json";

export async function handle({ cwd }: HookEvent): Promise<HookReply> {
  const deadline = Date.now() + VERIFY_LIMITS.noticeMs;
  const kept = keptInstructions(cwd);
  if (!kept) return {};
  const root = gitTopLevel(kept.root) ?? kept.root;
  const { paths, files } = await walk(root);
  const stamp = sha256(
    JSON.stringify([
      git(root, ["rev-parse", "HEAD"]),
      paths,
      files,
      kept.files.map((path) => [path, statSync(path).mtimeMs]),
    ]),
  );
  const cached = JSON.parse(readCache(root, CACHE) ?? "{}");
  if (cached.stamp === stamp) return { context: cached.notice };

  // In a process of its own, because only that can be stopped when the time is up.
  const args = [
    pluginPath("bin/bearings"),
    "verify",
    ...kept.files,
    "--root",
    root,
    "--format",
    "json",
    "--skip",
    "count",
  ];
  const { status, stdout } = runProgram(process.execPath, args, {
    cwd: root,
    timeoutMs: Math.max(deadline - Date.now(), 1),
  });
  if (status !== 0 && status !== 1) return {};
  const notice = describe(JSON.parse(stdout).findings);
  writeCache(root, CACHE, JSON.stringify({ stamp, notice }));
  return { context: notice };
}

function describe(findings: readonly (Finding & { suggestion: string | null })[]): string {
  const stale = findings.filter(({ severity, rule }) => isAtLeast(severity, "low") && rule !== "size");
  if (stale.length === 0) return "";
  const lines = stale.slice(0, VERIFY_LIMITS.noticeClaims).map((finding) => {
    const guess = finding.suggestion ? `; probably ${JSON.stringify(finding.suggestion)} now` : "";
    return `- ${placeOf(finding)}: ${JSON.stringify(truncate(finding.evidence, 200))} (${finding.rule}${guess})`;
  });
  const rest = stale.length > lines.length ? `There are ${stale.length - lines.length} more. ` : "";
  return [
    "The repository contradicts these claims in its instructions. Trust the repository:",
    ...lines,
    `${rest}"bearings verify" gives the details, and /bearings:verify mends them if the user wants.`,
  ].join("\n");
}
