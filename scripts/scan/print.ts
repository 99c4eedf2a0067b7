import { jsonReport } from "../core/reporters/json.ts";
import { configuredWalk } from "./config.ts";
import { keptResult } from "./kept-result.ts";
import type { ScanOptions } from "./scan.ts";

export interface PrintOptions extends ScanOptions {
  format: string;
  budget?: number;
}

/** The output of `scan-project`. The scan's code is loaded only if the kept report will not do. */
export async function printedScan(root: string, options: PrintOptions): Promise<string | Buffer> {
  const [walk, config] = await configuredWalk(root, options.exclude);
  const kept = options.cache === "off" ? undefined : keptResult(walk, "scan-report", [options, config]);
  if (kept?.bytes) return kept.bytes;

  const [{ scanWalk }, report] = await Promise.all([import("./scan.ts"), import("./report.ts")]);
  const scan = await scanWalk([walk, config], options);
  const lines = (): string[] => {
    if (options.format === "compact") return report.compactLines(scan, options.budget);
    return options.format === "tree" ? report.treeLines(scan) : report.summaryLines(scan);
  };
  const isJson = options.format === "json";
  const printed = isJson ? jsonReport(report.scanResult(scan)) : lines().join("\n");
  // A scan that read no file writes nothing.
  if (scan.cache.misses > 0) kept?.keep(isJson ? withAllHits(printed, scan.files.length) : printed);
  return printed;
}

/** `cache` is the last field, and the only one that differs on a later run. */
function withAllHits(json: string, files: number): string {
  const at = json.lastIndexOf('"hits"');
  return json.slice(0, at) + json.slice(at).replace(/\d+(\D+)\d+/, (_, between: string) => `${files}${between}0`);
}
