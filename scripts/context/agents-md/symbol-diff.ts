// What changed in the public surface since the last run. It decides only whether the prose deserves a new look.

import { compareText } from "../../core/collections.ts";
import { parseJson } from "../../core/formats/json.ts";
import type { ReportFolder } from "../../core/report-folder.ts";
import { maskTokens } from "../../core/secrets.ts";
import { tryReadText } from "../../core/text.ts";
import { asRecord, isRecord } from "../../core/values.ts";
import type { Impact } from "../../scan/config.ts";
import type { Scan } from "../../scan/scan.ts";

const BASELINE = "agents-md-symbols.json";
const IMPACTS: Impact[] = ["high", "medium", "low"];
const STRUCTURAL = new Set(["route", "class", "interface", "struct", "trait"]);

/** For each file: "kind name" to its signature. */
type Surface = Record<string, Record<string, string>>;

export interface SymbolChange {
  file: string;
  name: string;
  kind: string;
  change: "added" | "removed" | "changed";
  impact: Impact;
}

export function publicSurface({ files }: Scan): Surface {
  const entries = files
    .filter(({ role }) => role === "source")
    .map(({ path, symbols, routes }) => {
      const members = new Map<string, string>();
      const add = (key: string, shape: string): unknown =>
        members.set(key, [members.get(key), maskTokens(shape)].filter(Boolean).join(" | "));
      for (const { kind, parent, name, signature, bases, exported } of symbols) {
        if (exported && !/^_(?!_)/.test(name))
          add(`${kind} ${parent ? `${parent}.` : ""}${name}`, signature ?? bases?.join(", ") ?? "");
      }
      for (const { method, path: route, handler } of routes) add(`route ${method} ${route}`, handler ?? "");
      return [path, Object.fromEntries(members)] as const;
    });
  return Object.fromEntries(entries);
}

function impactOf(kind: string, change: SymbolChange["change"]): Impact {
  if (kind === "route" || (STRUCTURAL.has(kind) && change !== "changed")) return "high";
  if (kind !== "function" && kind !== "method") return "low";
  return change === "removed" ? "high" : "medium";
}

/** Worst first. A file that no longer parses keeps its old surface: a typo removes nothing. */
export function diffSurfaces(
  before: Surface,
  after: Surface,
  unparsed: ReadonlySet<string> = new Set(),
): SymbolChange[] {
  const files = [...new Set([...Object.keys(before), ...Object.keys(after)])].filter((file) => !unparsed.has(file));
  return files
    .flatMap((file) => {
      const [old, now] = [asRecord(before[file]), asRecord(after[file])];
      return [...new Set([...Object.keys(old), ...Object.keys(now)])].flatMap((key): SymbolChange[] => {
        if (old[key] === now[key]) return [];
        const change = key in old ? (key in now ? "changed" : "removed") : "added";
        const [, kind = "", name = ""] = /^(\w+) (.*)/s.exec(key) ?? [];
        return [{ file, name, kind, change, impact: impactOf(kind, change) }];
      });
    })
    .sort((a, b) => IMPACTS.indexOf(a.impact) - IMPACTS.indexOf(b.impact) || compareText(a.file, b.file));
}

export const reaches = (impact: Impact, threshold: Impact): boolean =>
  IMPACTS.indexOf(impact) <= IMPACTS.indexOf(threshold);

/** Null on a first run. The file is disposable, so a damaged one counts as none. */
export function readBaseline(reports: ReportFolder): Surface | null {
  try {
    const { version, files } = asRecord(parseJson(tryReadText(reports.pathOf(BASELINE)) ?? "", BASELINE));
    return version === 1 && isRecord(files) ? (files as Surface) : null;
  } catch {
    return null;
  }
}

export function writeBaseline(reports: ReportFolder, files: Surface): void {
  reports.write(BASELINE, JSON.stringify({ version: 1, files }));
}
