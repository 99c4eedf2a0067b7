import type * as Oxc from "oxc-parser";
import { lazy } from "../../core/collections.ts";
import { SCAN_LIMITS } from "../../core/limits/scan.ts";
import { importPackage } from "../../core/plugin.ts";

export type ScriptDialect = "jsx" | "ts" | "tsx" | "dts";

export interface ParsedScript {
  /** ESTree, with UTF-16 offsets. Its body is empty after a hard syntax error. */
  program: Oxc.Program;
  comments: Oxc.Comment[];
  error: { offset: number; message: string } | null;
}

/** Null for a text that is nested too deeply to hand to native code. */
export type ParseScript = (text: string, dialect: ScriptDialect) => ParsedScript | null;

export function dialectOf(path: string): ScriptDialect {
  if (/\.d\.(?:\w+\.)?[cm]?ts$/i.test(path)) return "dts";
  if (/\.[cm]?ts$/i.test(path)) return "ts";
  return /\.tsx$/i.test(path) ? "tsx" : "jsx";
}

/** The JavaScript and TypeScript parser, or null on a platform where its binding will not load. */
export const scriptParser = lazy(async (): Promise<ParseScript | null> => {
  const oxc = await importPackage<typeof Oxc>("oxc-parser").catch(() => null);
  if (!oxc) return null;
  return (text, dialect) => {
    if (isNestedTooDeeply(text)) return null;
    const options = { lang: dialect, sourceType: "unambiguous", preserveParens: false } as const;
    const parsed = oxc.parseSync("file", text, options);
    const [first] = parsed.errors;
    return {
      program: parsed.program,
      // Each is copied out of native code, and the scan needs none.
      get comments() {
        return parsed.comments;
      },
      error: first ? { offset: first.labels[0]?.start ?? 0, message: first.message } : null,
    };
  };
});

/** A stack overflow in the binding would end the process. Brackets in strings count too: the margin is wide. */
function isNestedTooDeeply(text: string): boolean {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x28 || code === 0x5b || code === 0x7b) depth++;
    else if (depth > 0 && (code === 0x29 || code === 0x5d || code === 0x7d)) depth--;
    if (depth > SCAN_LIMITS.scriptNesting) return true;
  }
  return false;
}

/** Calls `visit` on the node and all below it, parents first and in source order. */
export function visitScript(root: Oxc.Node, visit: (node: Oxc.Node) => void): void {
  const pending: unknown[] = [root];
  while (pending.length > 0) {
    const next = pending.pop();
    if (Array.isArray(next)) {
      for (let at = next.length - 1; at >= 0; at--) if (next[at]) pending.push(next[at]);
      continue;
    }
    const node = next as Record<string, unknown>;
    if (typeof node.type !== "string") continue;
    visit(next as Oxc.Node);
    const firstChild = pending.length;
    for (const key in node) {
      const child = node[key];
      if (typeof child === "object" && child !== null) pending.push(child);
    }
    for (let low = firstChild, high = pending.length - 1; low < high; low++, high--) {
      const swapped = pending[low];
      pending[low] = pending[high];
      pending[high] = swapped;
    }
  }
}
