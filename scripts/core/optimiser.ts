import { setFlagsFromString } from "node:v8";

/**
 * Runs work with V8's optimising compiler off. Where a run is short and spread over many functions, as an
 * audit is, the compiler costs more CPU than it wins back. It affects the whole process, so only a front calls it.
 */
export async function withoutOptimiser<Result>(work: () => Promise<Result>): Promise<Result> {
  setFlagsFromString("--no-opt");
  try {
    return await work();
  } finally {
    setFlagsFromString("--opt");
  }
}

/**
 * Has V8 wait longer before it optimises a function. A cold scan warms hundreds of them just enough to be compiled, which
 * costs a tenth of its CPU and wins no time. It was measured on Node 20, and a V8 without the flag would say so on stderr.
 */
export function optimiseOnlyHotCode(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=600000");
}
