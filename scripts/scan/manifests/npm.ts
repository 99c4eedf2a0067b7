import { asRecord, asString, isRecord } from "../../core/values.ts";
import { type DeclaredEntry, dependencyTable, identityOf, type ManifestReader, stringTable } from "./manifest.ts";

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
      dependencies: [...dependencyTable(runtime, false), ...dependencyTable(data.devDependencies, true)],
      scripts: stringTable(data.scripts),
      entries: entriesOf(data),
      runtimes: stringTable(data.engines),
    };
  },
};
