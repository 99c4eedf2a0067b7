import { foldersUpFrom, joinPath, parentOf } from "../../core/paths.ts";
import { asList, asRecord, asString, dig } from "../../core/values.ts";
import { type DeclaredEntry, type Dependency, dependencyTable, identityOf, type ManifestReader } from "./manifest.ts";

export const cargoToml: ManifestReader = {
  ecosystem: "cargo",
  files: /(?:^|\/)Cargo\.toml$/,
  read(path, tree) {
    const data = tree.data(path);
    const workspace = foldersUpFrom(parentOf(path))
      .map((folder) => tree.data(joinPath(folder, "Cargo.toml")).workspace)
      .find(Boolean);
    /** `key.workspace = true` takes the workspace's value. */
    const inherit = (table: unknown, from: string): Record<string, unknown> =>
      Object.fromEntries(
        Object.entries(asRecord(table)).map(([key, value]) => [
          key,
          dig(value, "workspace") ? dig(workspace, from, key) : value,
        ]),
      );
    const dependenciesOf = (table: unknown): Dependency[] => [
      ...dependencyTable(inherit(dig(table, "dependencies"), "dependencies"), false),
      ...dependencyTable(inherit(dig(table, "dev-dependencies"), "dependencies"), true),
      ...dependencyTable(inherit(dig(table, "build-dependencies"), "dependencies"), true),
    ];
    const details = data.package ? inherit(data.package, "package") : asRecord(dig(workspace, "package"));
    const rust = asString(details["rust-version"]);
    return {
      ...identityOf(details),
      dependencies: [data, ...Object.values(asRecord(data.target))].flatMap(dependenciesOf),
      entries: data.package ? entriesOf(data, asString(details.name)) : [],
      runtimes: rust ? { rust } : {},
    };
  },
};

/** Cargo's defaults are listed too. Those whose file is absent are dropped later. */
function entriesOf(data: Record<string, unknown>, name: string | null): DeclaredEntry[] {
  const programs = asList(data.bin).map((bin): DeclaredEntry => {
    const program = asString(dig(bin, "name"));
    return { kind: "cli", name: program, target: asString(dig(bin, "path")) ?? `src/bin/${program}.rs` };
  });
  const library = asString(dig(data, "lib", "path")) ?? "src/lib.rs";
  return [
    ...programs,
    { kind: "cli", name, target: "src/main.rs" },
    { kind: "library", name: asString(dig(data, "lib", "name")) ?? name, target: library },
  ];
}
