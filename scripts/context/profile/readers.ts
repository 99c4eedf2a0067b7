// Who reads what. The helper cuts the packets, so that no reader has to count or choose.

import { groupBy, sum } from "../../core/collections.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { foldersUpFrom, parentOf } from "../../core/paths.ts";
import { isExample } from "../../scan/file-kinds.ts";
import { findModules } from "../../scan/modules.ts";
import type { Scan } from "../../scan/scan.ts";
import type { ScannedFile } from "../../scan/types.ts";

type Part = "core" | "architecture" | "usage";

const AGENTS: Record<Part, string> = {
  core: "bearings:profile-core",
  architecture: "bearings:profile-architecture",
  usage: "bearings:profile-usage",
};

const SECTIONS: Record<Part, string[]> = {
  core: ["3. Core Abstractions", "8. Design Decisions", "9. Recommendations"],
  architecture: ["2. Architecture", "4. Conditional Sections", "8.5 Code Quality & Patterns"],
  usage: ["5. Usage Guide", "6. Performance & Cost", "7. Security & Privacy"],
};

export type Mode = "direct" | "two-readers" | "three-readers" | "three-readers-capped";

export function modeFor(tokens: number): Mode {
  if (tokens <= 80_000) return "direct";
  if (tokens <= 200_000) return "two-readers";
  return tokens <= 400_000 ? "three-readers" : "three-readers-capped";
}

export interface Assignment {
  reader: Part;
  agent: string;
  sections: string[];
  tokens: number;
  /** The most central first, so that a reader who stops early has read what matters. */
  files: ScannedFile[];
}

function partFor(home: string, files: readonly ScannedFile[]): Part {
  const isMostly = (holds: (file: ScannedFile) => boolean): boolean => files.filter(holds).length > files.length / 2;
  if (
    isMostly(({ role, path }) => role === "docs" || isExample(path)) ||
    /(?:^|\/)(?:cli|cmd|api|sdk|bin|\.github|docs?)(?:\/|$)/.test(home)
  )
    return "usage";
  const isWiring = /(?:^|\/)(?:routes?|middlewares?|config|infra\w*|shared|common|utils?|server)(?:\/|$)/.test(home);
  return isWiring || isMostly(({ role }) => role === "test" || role === "config") ? "architecture" : "core";
}

/** Whole packages or modules go to the reader that they suit, or else to the one with least to read. */
export function assignReaders(scan: Scan): { mode: Mode; assignments: Assignment[]; leftOut: number } {
  const mode = modeFor(scan.totalTokens);
  if (mode === "direct") return { mode, assignments: [], leftOut: 0 };
  const parts: Part[] = mode === "two-readers" ? ["core", "usage"] : ["core", "architecture", "usage"];
  const assignments = parts.map((reader): Assignment => {
    const sections = [...SECTIONS[reader], ...(reader === "core" && parts.length === 2 ? SECTIONS.architecture : [])];
    return { reader, agent: AGENTS[reader], sections, tokens: 0, files: [] };
  });

  const readable = scan.files.filter(({ role }) => role !== "fixture" && role !== "generated");
  const chosen = withinBudget(scan, readable, parts.length * CONTEXT_LIMITS.readerTokens * 0.9);
  const { is_monorepo, packages } = scan.monorepo();
  const homes = new Set(
    is_monorepo
      ? packages.map(({ path }) => path)
      : findModules(scan)
          .map(({ path }) => path)
          .filter(Boolean),
  );
  const homeOf = ({ path }: ScannedFile): string =>
    foldersUpFrom(parentOf(path)).find((folder) => homes.has(folder)) ?? parentOf(path).split("/")[0] ?? "";
  const tokensOf = (files: readonly ScannedFile[]): number => sum(files, ({ tokens }) => tokens);
  const lightest = (): Assignment => assignments.reduce((least, next) => (next.tokens < least.tokens ? next : least));
  const fairShare = Math.min((tokensOf(chosen) / parts.length) * 1.4, CONTEXT_LIMITS.readerTokens);

  for (const [home, files] of [...groupBy(chosen, homeOf)].sort((a, b) => tokensOf(b[1]) - tokensOf(a[1]))) {
    const suited = assignments.find(({ reader }) => reader === partFor(home, files)) ?? lightest();
    const owner = suited.tokens + tokensOf(files) <= fairShare || suited.tokens === 0 ? suited : lightest();
    // Only a group that no single reader could hold is split.
    for (const file of files) {
      const taker = [owner, lightest()].find(({ tokens }) => tokens + file.tokens <= CONTEXT_LIMITS.readerTokens);
      if (!taker) continue;
      taker.files.push(file);
      taker.tokens += file.tokens;
    }
  }
  const order = new Map(chosen.map((file, at) => [file, at]));
  for (const { files } of assignments) files.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
  return { mode, assignments, leftOut: scan.files.length - sum(assignments, ({ files }) => files.length) };
}

/** The files in order of worth, as far as the budget goes. Documents, configuration and tests each keep a share of it. */
function withinBudget(scan: Scan, files: readonly ScannedFile[], budget: number): ScannedFile[] {
  const ranks = new Map(scan.ranking().files.map(({ path }, at) => [path, at]));
  const entries = new Set(scan.project().entry_points.map(({ path }) => path));
  const worth = ({ path }: ScannedFile): number =>
    entries.has(path) || /^readme\.md$/i.test(path)
      ? -1
      : (isExample(path) ? 2e6 : 0) + (ranks.get(path) ?? 1e6 + path.split("/").length);
  const sorted = files.toSorted((a, b) => worth(a) - worth(b));
  if (sum(files, ({ tokens }) => tokens) <= budget) return sorted;
  const room: Record<string, number> = {
    source: budget * 0.7,
    docs: budget * 0.15,
    test: budget * 0.1,
    config: budget * 0.05,
  };
  return sorted.filter(({ role, tokens }) => {
    if (tokens > (room[role] ?? 0) || tokens > budget / 15) return false;
    room[role] = (room[role] ?? 0) - tokens;
    return true;
  });
}
