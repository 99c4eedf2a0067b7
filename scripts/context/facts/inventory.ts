// Lists that the profile, the knowledge document and the primitives share.

import { groupBy, unique, uniqueBy } from "../../core/collections.ts";
import { flowchart } from "../../core/mermaid/flowchart.ts";
import { parentOf } from "../../core/paths.ts";
import { bullets, code } from "../../core/reporters/markdown.ts";
import { listed, plural } from "../../core/wording.ts";
import { isSideCode } from "../../scan/file-kinds.ts";
import type { Dependency } from "../../scan/manifests/manifest.ts";
import { type Module, productFiles } from "../../scan/modules.ts";
import type { RankedSymbol } from "../../scan/rank/rank.ts";
import type { Scan } from "../../scan/scan.ts";
import { routeFiles } from "./routes.ts";
import { folderSpan, sharedNames, symbolSpan } from "./structure.ts";

const MOST_EDGES = 40;

/** The lines, or the first `most` of them and a count of the rest. */
export function capped(lines: readonly string[], most: number): string[] {
  return lines.length > most ? [...lines.slice(0, most), `and ${lines.length - most} more`] : [...lines];
}

/** "Label: value" as a list of one line, or of none where there is no value. */
export const labelled = (label: string, value: string | null | undefined): string[] =>
  value ? [`${label}: ${value}`] : [];

/** A `###` heading over a list, or nothing for an empty list. */
export const subsection = (title: string, lines: readonly string[]): string =>
  lines.length > 0 ? `### ${title}\n\n${bullets(lines)}` : "";

export interface Abstraction extends RankedSymbol {
  members: string[];
  implementations: { file: string; name: string }[];
}

/** The names that the rest of the code leans on, by how many files use each. Types come before functions of equal use. */
export function abstractionsOf(scan: Scan, most: number): Abstraction[] {
  const product = productFiles(scan);
  const all = product.flatMap(({ path, symbols }) => symbols.map((symbol) => ({ ...symbol, file: path })));
  const isAbstraction = ({ kind }: { kind: string }): boolean =>
    kind !== "variable" && kind !== "method" && kind !== "module";
  // A small project's names may have no users in it: its surface is then all there is to rank.
  const unused = all
    .filter(({ exported, parent, name }) => exported && parent === null && /^[A-Za-z]\w*$/.test(name))
    .map(({ name, kind, file, line }) => ({ name, kind, file, line, rank: 0, fan_in: 0 }));
  const heirs = groupBy(
    all.flatMap((symbol) => (symbol.bases ?? []).map((base) => ({ base, symbol }))),
    ({ base }) => base,
  );
  const usesFile = (user: string, file: string): boolean =>
    user === file || (scan.usage().get(user)?.files.has(file) ?? false);
  // A Go type's methods, and the parts of a C# class, may lie in any file of its folder.
  const homeOf = (file: string): string => (/\.(?:go|cs)$/.test(file) ? parentOf(file) : file);
  return uniqueBy(
    [...sharedNames(scan), ...unused].filter(isAbstraction),
    ({ file, name }) => `${homeOf(file)}:${name}`,
  )
    .slice(0, most)
    .map((symbol) => ({
      ...symbol,
      members: unique(
        all
          .filter(
            ({ parent, file, exported, name, kind }) =>
              kind === "method" &&
              parent === symbol.name &&
              exported &&
              !name.startsWith("_") &&
              homeOf(file) === homeOf(symbol.file),
          )
          .map(({ name }) => name),
      ),
      implementations: (heirs.get(symbol.name) ?? [])
        .map((heir) => heir.symbol)
        .filter(({ file }) => usesFile(file, symbol.file))
        .map(({ file, name }) => ({ file, name })),
    }));
}

export function abstractionLine(item: Abstraction): string {
  const members = item.members.length > 0 ? `; methods ${listed(item.members.map(code), 5)}` : "";
  const heirs =
    item.implementations.length > 0
      ? `; extended by ${listed(
          item.implementations.map(({ name }) => code(name)),
          3,
        )}`
      : "";
  return `${symbolSpan(item)} (${item.kind}, used in ${plural(item.fan_in, "file")})${members}${heirs}`;
}

export function entryPointLines(scan: Scan, most: number): string[] {
  const lines = scan
    .project()
    .entry_points.map(({ path, kind, name }) => `${code(path)}: ${kind}${name ? ` ${code(name)}` : ""}`);
  return capped(lines, most);
}

export function routeLines(scan: Scan, most: number): string[] {
  const lines = routeFiles(scan).flatMap(({ path, routes }) =>
    routes.map((route) => `${code(`${route.method} ${route.path || "/"}`)} in ${code(path)}`),
  );
  return capped(unique(lines), most);
}

/** Those that the most files import come first. */
export function runtimeDependencies(scan: Scan): Dependency[] {
  const external = new Set(scan.project().dependencies.runtime);
  // The root's range comes first, and a package of this repository counts where the root itself needs it.
  const declared = scan.context.manifests
    .filter(({ path }) => !isSideCode(path))
    .sort((a, b) => Number(a.folder !== "") - Number(b.folder !== ""))
    .flatMap(({ folder, dependencies }) =>
      dependencies.filter(({ name, dev }) => !dev && (folder === "" || external.has(name))),
    );
  const specifiers = productFiles(scan).flatMap(({ imports }) =>
    imports.map(({ specifier }) => specifier.toLowerCase().replaceAll("_", "-")),
  );
  const uses = (name: string): number =>
    specifiers.filter((specifier) => specifier.startsWith(name) && /^(?:$|[/.:])/.test(specifier.slice(name.length)))
      .length;
  return uniqueBy(declared, ({ name }) => name)
    .map((dependency) => ({ dependency, count: uses(dependency.name.toLowerCase()) }))
    .sort((a, b) => b.count - a.count)
    .map(({ dependency }) => dependency);
}

export const dependencyLine = ({ name, version }: Dependency): string =>
  `${code(name)}${version ? ` at ${code(version)}` : ""}`;

export function moduleLine({ path, files, isRemainder }: Module, names: readonly RankedSymbol[]): string {
  const own = new Set(files.map((file) => file.path));
  const top = unique(names.filter(({ file }) => own.has(file)).map(({ name }) => code(name))).slice(0, 3);
  return `${isRemainder ? "The rest of " : ""}${folderSpan(path)} (${plural(files.length, "file")})${top.length > 0 ? `: ${listed(top)}` : ""}`;
}

/** The import graph as Mermaid, with its heaviest edges. Every node is a real folder. */
export function moduleDiagram(modules: readonly Module[], { edges: most = MOST_EDGES, byLayer = true } = {}): string {
  const hasLayers = byLayer && modules.some(({ layer }) => layer > 0);
  const nodes = modules
    .toSorted((a, b) => b.layer - a.layer)
    .map(({ path, layer }) => ({
      key: path,
      label: `${path || "."}/`,
      group: hasLayers ? `Layer ${layer}` : undefined,
    }));
  const edges = modules
    .flatMap(({ path, imports }) => imports.map(([to, count]) => ({ from: path, to, count })))
    .sort((a, b) => b.count - a.count)
    .slice(0, most)
    .map(({ from, to, count }) => ({ from, to, label: byLayer ? plural(count, "import") : undefined }));
  return flowchart("TB", nodes.length > 0 ? nodes : [{ key: "", label: "./" }], edges);
}
