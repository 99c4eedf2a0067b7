// Folders, modules and shared names, as lines of Markdown.

import { compareText, groupBy, unique } from "../../core/collections.ts";
import { isUnder, parentOf, pathFrom } from "../../core/paths.ts";
import { code, escapeMarkdown } from "../../core/reporters/markdown.ts";
import { listed, plural, truncate } from "../../core/wording.ts";
import { isExample, isFixture } from "../../scan/file-kinds.ts";
import { type Folder, folderTree, ownFiles } from "../../scan/folders.ts";
import { findModules, type Module, productFiles } from "../../scan/modules.ts";
import { largestFitting, type RankedSymbol } from "../../scan/rank/rank.ts";
import type { Scan } from "../../scan/scan.ts";

export const folderSpan = (path: string, from = ""): string => code(`${pathFrom(from, path) || "."}/`);

export const symbolSpan = ({ file, name }: Pick<RankedSymbol, "file" | "name">, from = ""): string =>
  code(`${pathFrom(from, file)}:${name}`);

/** The product's names that other files use, most widely used first. */
export function sharedNames(scan: Scan, folder = ""): RankedSymbol[] {
  const product = new Set(productFiles(scan, folder).map(({ path }) => path));
  return scan
    .ranking()
    .symbols.filter(({ file, kind, name }) => product.has(file) && kind !== "module" && /^[A-Za-z$][\w$]*$/.test(name))
    .sort((a, b) => b.fan_in - a.fan_in || b.rank - a.rank);
}

function roleOf(folder: Folder, scan: Scan, names: readonly RankedSymbol[]): string {
  const description = scan.context.manifests.find(
    (manifest) => manifest.folder === folder.path && manifest.description,
  )?.description;
  if (description) return escapeMarkdown(truncate(description.split(/(?<=\.) /)[0]?.replace(/\.$/, "") ?? "", 110));
  const isMostly = (role: string): boolean =>
    folder.files.filter((file) => file.role === role).length > folder.files.length * 0.7;
  if (isFixture(`${folder.path}/`)) return "test fixtures";
  if (isExample(`${folder.name}/`)) return "examples and templates";
  const usual = Object.entries({ test: "tests", docs: "documentation", generated: "generated code" }).find(([role]) =>
    isMostly(role),
  );
  if (usual) return usual[1];
  const top = unique(names.filter(({ file }) => isUnder(folder.path, file)).map(({ name }) => name)).slice(0, 3);
  if (top.length > 0) return `defines ${listed(top.map(code))}`;
  return folder.files.some(({ routes }) => routes.length > 0) ? "HTTP routes" : "";
}

/** Nested bullets within `characters`, the largest folders first to be kept. `stopAt` are folders not to open. */
export function folderBullets(scan: Scan, home: string, characters: number, stopAt: readonly string[] = []): string {
  const names = sharedNames(scan, home);
  const inside = scan.files.filter(
    ({ path }) => isUnder(home, path) && !/(?:^|\/)\./.test(parentOf(path).slice(home.length)),
  );
  let top = folderTree(inside);
  while (top.path !== home && top.folders[0]) top = top.folders[0];

  const sourceFiles = (folder: Folder): number => folder.files.filter(({ role }) => role === "source").length;
  const rows: { line: string; weight: number }[] = [];
  const visit = (start: Folder, depth: number, ceiling: number): void => {
    let folder = start;
    // `src/main/java/org/` is one step, not four.
    while (folder.folders.length === 1 && ownFiles(folder).length === 0 && !stopAt.includes(folder.path))
      folder = folder.folders[0] as Folder;
    const isOpened =
      !stopAt.includes(folder.path) &&
      !isExample(`${folder.name}/`) &&
      (sourceFiles(folder) >= 8 || stopAt.some((path) => isUnder(folder.path, path)));
    const parts =
      isOpened && depth < 3 ? folder.folders.filter((part) => stopAt.includes(part.path) || part.files.length > 1) : [];
    // Hundreds of like folders, such as plugins, are one concern.
    const shown = parts.length > 40 && stopAt.length === 0 ? [] : parts;
    const role = roleOf(
      folder,
      scan,
      shown.length > 0 ? names.filter(({ file }) => parentOf(file) === folder.path) : names,
    );
    const weight = depth === 0 ? Number.MAX_VALUE : Math.min(ceiling, sourceFiles(folder));
    rows.push({ line: `${"  ".repeat(depth)}- ${folderSpan(folder.path, home)}${role ? `: ${role}` : ""}`, weight });
    for (const part of shown) visit(part, depth + 1, weight);
  };
  for (const folder of top.folders) visit(folder, 0, Number.MAX_VALUE);

  const byWeight = rows.toSorted((a, b) => b.weight - a.weight);
  const text = (count: number): string => {
    const kept = new Set(byWeight.slice(0, count));
    const rest = count < rows.length ? [`- and ${plural(rows.length - count, "smaller folder")}`] : [];
    return [...rows.filter((row) => kept.has(row)).map(({ line }) => line), ...rest].join("\n");
  };
  return text(largestFitting(rows.length, (count) => text(count).length <= characters));
}

/** Top layer first: each module with the ones that it imports. */
export function layerBullets(scan: Scan, home = "", modules: Module[] = findModules(scan, home)): string[] {
  const isImported = (path: string): boolean =>
    modules.some(({ imports }) => imports.some(([other]) => other === path));
  return modules
    .filter(({ path, imports }) => imports.length > 0 || isImported(path))
    .sort((a, b) => b.layer - a.layer || compareText(a.path, b.path))
    .map(({ path, imports }) => {
      const used = listed(
        imports.map(([other]) => folderSpan(other, home)),
        6,
      );
      return `${folderSpan(path, home)} imports ${used || "no other module"}`;
    });
}

/** Base types and decorators that three or more files build on: the project's own ways to extend it. */
export function extensionPoints(scan: Scan, home = ""): string[] {
  const files = productFiles(scan, home);
  const defined = groupBy(sharedNames(scan, home), ({ name }) => name);
  const uses = files.flatMap(({ path, symbols }) =>
    symbols.flatMap(({ name, bases = [], decorators = [] }) =>
      [...bases, ...decorators].map((base) => ({ base, file: path, name })),
    ),
  );
  return [...groupBy(uses, ({ base }) => base)]
    .filter(([base, group]) => defined.get(base)?.length === 1 && unique(group.map(({ file }) => file)).length >= 3)
    .sort((a, b) => b[1].length - a[1].length || compareText(a[0], b[0]))
    .slice(0, 4)
    .flatMap(([base, [first, ...rest]]) => {
      const definition = defined.get(base)?.[0];
      return definition && first
        ? [
            `${plural(rest.length + 1, "definition")} build on ${symbolSpan(definition, home)}; one is ${symbolSpan(first, home)}.`,
          ]
        : [];
    });
}
