import { SCHEMA_VERSION } from "../core/reporters/json.ts";
import { maskTokens } from "../core/secrets.ts";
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
  // A scan that read no file writes nothing.
  const keep = scan.cache.misses > 0 ? kept?.keep : undefined;
  if (options.format === "json") {
    // `cache` comes last, since it alone differs on a later run.
    const head = Buffer.from(denseJsonFields(report.scanResult(scan)));
    const tail = (cache: object): Buffer => Buffer.from(`,\n"cache":${JSON.stringify(cache)}\n}\n`);
    keep?.(head, tail({ hits: scan.files.length, misses: 0 }));
    return Buffer.concat([head, tail(scan.cache)]);
  }
  const lines = (): string[] => {
    if (options.format === "compact") return report.compactLines(scan, options.budget);
    return options.format === "tree" ? report.treeLines(scan) : report.summaryLines(scan);
  };
  const printed = lines().join("\n");
  keep?.(printed);
  return printed;
}

/** An open JSON object with a line for each field, and for each item of a list. Indents would double its size. */
function denseJsonFields(result: object): string {
  const line = (value: unknown): string => JSON.stringify(value);
  const fields = Object.entries({ schema_version: SCHEMA_VERSION, ...result }).map(
    ([key, value]) =>
      `${line(key)}:${Array.isArray(value) ? `[${value.map((item) => `\n${line(item)}`)}]` : line(value)}`,
  );
  return maskTokens(`{\n${fields.join(",\n")}`);
}
