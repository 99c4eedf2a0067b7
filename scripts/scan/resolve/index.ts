import { compareText, memoize, unique } from "../../core/collections.ts";
import type { FileFacts, Import } from "../types.ts";
import { csharpResolver } from "./csharp.ts";
import { goResolver } from "./go.ts";
import { javaResolver } from "./java.ts";
import { scriptResolver } from "./javascript.ts";
import { phpResolver } from "./php.ts";
import { pythonResolver } from "./python.ts";
import type { ResolveContext, Resolver } from "./resolver.ts";
import { rubyResolver } from "./ruby.ts";
import { rustResolver } from "./rust.ts";

type MakeResolver = (context: ResolveContext) => Resolver;

const RESOLVERS: Record<string, MakeResolver> = {
  typescript: scriptResolver,
  javascript: scriptResolver,
  vue: scriptResolver,
  svelte: scriptResolver,
  python: pythonResolver,
  go: goResolver,
  rust: rustResolver,
  java: javaResolver,
  csharp: csharpResolver,
  ruby: rubyResolver,
  php: phpResolver,
};

export interface Links {
  /** In the order of the file's raw imports. */
  imports: Import[];
  references: string[];
}

/** Returns the function that finds where one file's imports and bare references lead. */
export function linker(context: ResolveContext): (path: string, facts: FileFacts) => Links {
  const resolverFrom = memoize((make: MakeResolver) => make(context));
  return (path, facts) => {
    const make = RESOLVERS[facts.language ?? ""];
    if (!make) return { imports: [], references: [] };
    const resolver = resolverFrom(make);
    const others = (paths: string[]): string[] =>
      unique(paths)
        .filter((other) => other !== path)
        .sort(compareText);
    const imports = facts.imports.map((item) => ({
      specifier: item.specifier,
      line: item.line,
      targets: others(resolver.targets(item, path, facts)),
    }));
    const imported = new Set(imports.flatMap(({ targets }) => targets));
    const references = others(resolver.references?.(path, facts) ?? []).filter((other) => !imported.has(other));
    return { imports, references };
  };
}
