import { compareText, sum, tally } from "../../core/collections.ts";
import { pageRank } from "../../core/page-rank.ts";
import type { ScannedFile, SymbolKind } from "../types.ts";
import type { Definition, Usage } from "./usage.ts";

/** Private names, and names that many files define, say little about a project. */
const DULL_NAME_WEIGHT = 0.1;
const COMMON_NAME_FILES = 5;

export interface RankedFile {
  path: string;
  rank: number;
  /** How many files use it. Tests, fixtures and generated files do not count. */
  fan_in: number;
}

export interface RankedSymbol {
  name: string;
  kind: SymbolKind;
  file: string;
  line: number;
  rank: number;
  fan_in: number;
}

export interface Ranking {
  files: RankedFile[];
  symbols: RankedSymbol[];
}

export const givesVotes = ({ role }: ScannedFile): boolean =>
  role !== "test" && role !== "fixture" && role !== "generated";

/** Rounded, so that equal ranks tie and sort by path. */
const rounded = (rank: number): number => Number(rank.toPrecision(6));

export function rank(all: readonly ScannedFile[], usage: ReadonlyMap<string, Usage>): Ranking {
  const voters = all.filter(givesVotes);
  const usedFiles = (file: ScannedFile): string[] => (givesVotes(file) ? [...(usage.get(file.path)?.files ?? [])] : []);
  const fanIn = new Map(tally(voters.flatMap(usedFiles)));
  const nodes = all.filter(
    (file) => fanIn.has(file.path) || (file.role === "source" && file.symbols.length + file.imports.length > 0),
  );
  const indexOf = new Map(nodes.map(({ path }, index) => [path, index]));
  const ranks = pageRank(nodes.map((file) => usedFiles(file).flatMap((path) => indexOf.get(path) ?? [])));

  const definers = new Map(
    tally(voters.flatMap(({ symbols }) => symbols.filter(({ parent }) => !parent).map(({ name }) => name))),
  );
  const weightOf = ([{ symbol }, count]: [Definition, number]): number => {
    const privacy = symbol.name.startsWith("_") ? DULL_NAME_WEIGHT : 1;
    return Math.sqrt(count) * privacy * ((definers.get(symbol.name) ?? 0) > COMMON_NAME_FILES ? DULL_NAME_WEIGHT : 1);
  };
  const symbols = new Map<Definition, RankedSymbol>();
  for (const { path } of voters) {
    const uses = [...(usage.get(path)?.definitions ?? [])];
    const share = (ranks[indexOf.get(path) ?? -1] ?? 0) / sum(uses, ([, count]) => Math.sqrt(count));
    for (const use of uses) {
      const [definition] = use;
      const { name, kind, line } = definition.symbol;
      const entry = symbols.get(definition) ?? { name, kind, file: definition.file, line, rank: 0, fan_in: 0 };
      entry.rank += share * weightOf(use);
      entry.fan_in++;
      symbols.set(definition, entry);
    }
  }

  return {
    files: nodes
      .map(({ path }, index) => ({ path, rank: rounded(ranks[index] ?? 0), fan_in: fanIn.get(path) ?? 0 }))
      .sort((a, b) => b.rank - a.rank || compareText(a.path, b.path)),
    symbols: [...symbols.values()]
      .map((symbol) => ({ ...symbol, rank: rounded(symbol.rank) }))
      .sort((a, b) => b.rank - a.rank || compareText(a.file, b.file) || a.line - b.line),
  };
}

/** The most items, up to `most`, for which `fits` holds. It must hold for fewer wherever it holds for more. */
export function largestFitting(most: number, fits: (count: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
