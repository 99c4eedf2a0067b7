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
