import { asRecord, asString, dig, isRecord } from "../../core/values.ts";
import type { ProjectTree } from "../project-tree.ts";
import {
  type DeclaredEntry,
  type Dependency,
  dependencyTable,
  identityOf,
  type ManifestReader,
  stringTable,
} from "./manifest.ts";

/** Every file that an `exports` value can lead to, whatever the conditions. */
export function exportTargets(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return Array.isArray(value) || isRecord(value) ? Object.values(value).flatMap(exportTargets) : [];
}

function entriesOf(data: Record<string, unknown>): DeclaredEntry[] {
  const name = asString(data.name);
  const programs = typeof data.bin === "string" ? { [name?.replace(/^@.*\//, "") ?? ""]: data.bin } : data.bin;
  const libraries = exportTargets([data.main, data.module, data.exports]).filter(
    (path) => !/\*|\.json$|\.d\.[cm]?ts$/.test(path),
  );
  return [
    ...Object.entries(stringTable(programs)).map(([program, target]) => ({
      kind: "cli" as const,
      name: program,
      target,
    })),
    ...libraries.map((target) => ({ kind: "library" as const, name, target })),
  ];
}

/** pnpm's `catalog:` and `catalog:name` stand for a range in the workspace file. */
function fromCatalog(dependency: Dependency, tree: ProjectTree): Dependency {
  const catalog = /^catalog:(.*)/.exec(dependency.version ?? "")?.[1];
  if (catalog === undefined) return dependency;
  const workspace = tree.data("pnpm-workspace.yaml");
  const ranges = dig(workspace, "catalogs", catalog || "default") ?? workspace.catalog;
  return { ...dependency, version: asString(dig(ranges, dependency.name)) ?? dependency.version };
}

export const packageJson: ManifestReader = {
  ecosystem: "npm",
  files: /(?:^|\/)package\.json$/,
  read(path, tree) {
    const data = tree.data(path);
    // A file that only sets `type` marks a folder's module system, not a package.
    if (Object.keys(data).join() === "type") return null;
    const runtime = {
      ...asRecord(data.peerDependencies),
      ...asRecord(data.optionalDependencies),
      ...asRecord(data.dependencies),
    };
    return {
      ...identityOf(data),
      dependencies: [...dependencyTable(runtime, false), ...dependencyTable(data.devDependencies, true)].map((item) =>
        fromCatalog(item, tree),
      ),
      scripts: stringTable(data.scripts),
      entries: entriesOf(data),
      runtimes: stringTable(data.engines),
    };
  },
};
