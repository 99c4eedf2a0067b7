import { groupBy, unique } from "../../core/collections.ts";
import { parentOf } from "../../core/paths.ts";
import { findModules, productFiles } from "../../scan/modules.ts";
import type { Scan } from "../../scan/scan.ts";
import { abstractionsOf } from "../facts/inventory.ts";
import { DEPTHS, type Depth, type Dimension } from "./depths.ts";

export interface Explorer {
  dimensions: Dimension[];
  files: string[];
}

/** One from each list in turn, so that a short reading still covers them all. */
function interleaved(lists: readonly (readonly string[])[]): string[] {
  const longest = Math.min(Math.max(0, ...lists.map(({ length }) => length)), 50);
  return unique(Array.from({ length: longest }, (_, at) => lists.flatMap((list) => list[at] ?? [])).flat());
}

function readingLists(scan: Scan): Record<Dimension, string[]> {
  const ranks = new Map(scan.ranking().files.map(({ path }, at) => [path, at]));
  const byRank = (paths: string[]): string[] =>
    paths.toSorted((a, b) => (ranks.get(a) ?? ranks.size) - (ranks.get(b) ?? ranks.size));
  const product = productFiles(scan);
  const named = (pattern: RegExp): string[] =>
    byRank(product.filter(({ path }) => pattern.test(path)).map(({ path }) => path));
  const entries = scan
    .project()
    .entry_points.slice(0, 4)
    .map(({ path }) => path);
  const perModule = interleaved(
    findModules(scan)
      .sort((a, b) => b.tokens - a.tokens)
      .map(({ files }) => byRank(files.map(({ path }) => path))),
  );
  const routes = product.filter((file) => file.routes.length > 0).map(({ path }) => path);
  const tests = [
    ...groupBy(
      scan.files.filter(({ role, imports }) => role === "test" && imports.length > 0),
      ({ path }) => parentOf(path),
    ).values(),
  ];
  const someTests = tests
    .sort((a, b) => b.length - a.length)
    .slice(0, 3)
    .flatMap(([first]) => first?.path ?? []);
  const wiring = product.toSorted((a, b) => b.imports.length - a.imports.length).map(({ path }) => path);
  return {
    structure: unique([...entries, ...perModule]),
    architecture: interleaved([entries, wiring, named(/middleware|auth|store|state|context/i), routes]),
    conventions: interleaved([someTests, named(/error|exception|logg|valid/i).slice(0, 5), perModule]),
    domain: interleaved([
      named(/model|entit|schema|domain|types/i),
      routes,
      abstractionsOf(scan, 20).map(({ file }) => file),
      named(/service/i),
    ]),
  };
}

/** Two explorers for a quick look, four otherwise. Files that changed since the last run come first. */
export function assignExplorers(
  scan: Scan,
  depth: Depth,
  focus: readonly Dimension[],
  changed: readonly string[],
): Explorer[] {
  const lists = readingLists(scan);
  const teams: Dimension[][] =
    depth === "quick"
      ? [
          ["structure", "architecture"],
          ["conventions", "domain"],
        ]
      : focus.map((dimension) => [dimension]);
  return teams
    .map((team) => team.filter((dimension) => focus.includes(dimension)))
    .filter((dimensions) => dimensions.length > 0)
    .map((dimensions) => {
      const all = interleaved(dimensions.map((dimension) => lists[dimension]));
      return {
        dimensions,
        files: unique([...all.filter((path) => changed.includes(path)), ...all]).slice(0, DEPTHS[depth].files),
      };
    });
}
