// Who reads what. The helper cuts the packets, so that no reader has to count or choose.

import { groupBy, sum } from "../../core/collections.ts";
import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { foldersUpFrom, parentOf } from "../../core/paths.ts";
import { compiledStylesheets, isBuildWrapper, isExample } from "../../scan/file-kinds.ts";
import { findModules } from "../../scan/modules.ts";
import type { Scan } from "../../scan/scan.ts";
import type { ScannedFile } from "../../scan/types.ts";
import { routeFiles } from "../facts/routes.ts";
import { configFiles } from "../facts/settings.ts";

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

const tokensOf = (files: readonly ScannedFile[]): number => sum(files, ({ tokens }) => tokens);

/** Less what no person wrote as text. */
function readableFiles({ files, context }: Scan): ScannedFile[] {
  const compiled = compiledStylesheets(context.tree.paths);
  return files
    .filter(({ role }) => role !== "fixture" && role !== "generated")
    .filter(({ path }) => !compiled.has(path) && !isBuildWrapper(path) && !path.endsWith(".svg"));
}

/** What a usage guide cannot be written without, wherever it lies. Half of the route files stay with their modules. */
function usageFiles(scan: Scan, readable: readonly ScannedFile[]): ScannedFile[] {
  const routes = routeFiles(scan).toSorted((a, b) => b.routes.length - a.routes.length);
  const wanted = new Set([
    ...scan.context.tree.matching(/^readme(?:\.\w+)?$/i),
    ...routes.slice(0, Math.min(Math.ceil(routes.length / 2), 5)).map(({ path }) => path),
    ...configFiles(scan).slice(0, 8),
    ...scan.project().docker.slice(0, 3),
  ]);
  const byPath = new Map(readable.map((file) => [file.path, file]));
  let room = CONTEXT_LIMITS.readerTokens / 3;
  return [...wanted].flatMap((path) => {
    const file = byPath.get(path);
    if (!file || file.tokens > room) return [];
    room -= file.tokens;
    return [file];
  });
}

/** Whole packages or modules go to the reader that they suit, or else to the one with least to read. */
export function assignReaders(scan: Scan): { mode: Mode; assignments: Assignment[]; leftOut: number } {
  const readable = readableFiles(scan);
  const mode = modeFor(tokensOf(readable));
  if (mode === "direct") return { mode, assignments: [], leftOut: 0 };
  const parts: Part[] = mode === "two-readers" ? ["core", "usage"] : ["core", "architecture", "usage"];
  const assignments = parts.map((reader): Assignment => {
    const sections = [...SECTIONS[reader], ...(reader === "core" && parts.length === 2 ? SECTIONS.architecture : [])];
    return { reader, agent: AGENTS[reader], sections, tokens: 0, files: [] };
  });

  const forUsage = usageFiles(scan, readable);
  const rest = readable.filter((file) => !forUsage.includes(file));
  const chosen = withinBudget(scan, rest, parts.length * CONTEXT_LIMITS.readerTokens * 0.9 - tokensOf(forUsage));
  for (const assignment of assignments.filter(({ reader }) => reader === "usage")) {
    assignment.files.push(...forUsage);
    assignment.tokens = tokensOf(forUsage);
  }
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
  const lightest = (): Assignment => assignments.reduce((least, next) => (next.tokens < least.tokens ? next : least));
  const fairShare = Math.min((tokensOf([...forUsage, ...chosen]) / parts.length) * 1.4, CONTEXT_LIMITS.readerTokens);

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
  const order = new Map([...forUsage, ...chosen].map((file, at) => [file, at]));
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
