// Folders, modules and shared names, as lines of Markdown.

import { compareText, groupBy, tally, unique } from "../../core/collections.ts";
import { isUnder, parentOf, pathFrom } from "../../core/paths.ts";
import { code, escapeMarkdown } from "../../core/reporters/markdown.ts";
import { listed, plural } from "../../core/wording.ts";
import { isExample, isFixture } from "../../scan/file-kinds.ts";
import { type Folder, folderTree, ownFiles } from "../../scan/folders.ts";
import { findModules, type Module, productFiles } from "../../scan/modules.ts";
import { largestFitting, type RankedSymbol } from "../../scan/rank/rank.ts";
import type { Scan } from "../../scan/scan.ts";
import type { ScannedFile } from "../../scan/types.ts";
import { cutAtWord } from "./description.ts";

export const folderSpan = (path: string, from = ""): string => code(`${pathFrom(from, path) || "."}/`);

export const symbolSpan = ({ file, name }: Pick<RankedSymbol, "file" | "name">, from = ""): string =>
  code(`${pathFrom(from, file)}:${name}`);

/** The product's names that other files use, most widely used first. */
export function sharedNames(scan: Scan, folder = ""): RankedSymbol[] {
  const publicNames = productFiles(scan, folder).flatMap(({ path, symbols }) =>
    symbols.filter(({ exported }) => exported).map(({ name }) => `${path}:${name}`),
  );
  const isPublic = new Set(publicNames);
  return scan
    .ranking()
    .symbols.filter(
      ({ file, kind, name }) => isPublic.has(`${file}:${name}`) && kind !== "module" && /^[A-Za-z$][\w$]*$/.test(name),
    )
    .sort((a, b) => b.fan_in - a.fan_in || b.rank - a.rank);
}

const USUAL_ROLES: [name: RegExp, role: string][] = [
  [/^(?:tests?|__tests__|spec|e2e)$/, "tests"],
  [/^(?:scripts?|tools|hack)$/, "development scripts"],
  [/^templates?$/, "templates"],
  [/^benchmarks?$/, "benchmarks"],
  [/^(?:migrations|migrate)$/, "database migrations"],
  [/^(?:third[-_]party|_?vendor(?:ed)?)$/, "other projects' files"],
  [/^(?:public|static|assets)$/, "static files"],
];

const TEST_SUPPORT = /test|mock|fake|stub|snap/i;

/** The folder's public names that tests elsewhere use, most used first. */
function namesInTests(scan: Scan, folder: Folder, paths: ReadonlySet<string>): string[] {
  const names = scan.files
    .filter(({ path, role }) => role === "test" && !isUnder(folder.path, path))
    .flatMap(({ path }) => [...(scan.usage().get(path)?.definitions.keys() ?? [])])
    .filter(({ file, symbol }) => paths.has(file) && symbol.exported)
    .map(({ symbol }) => symbol.name);
  return tally(names).map(([name]) => name);
}

/** `isOpened` says that its folders get lines of their own, so only its own files speak for it. */
function roleOf(folder: Folder, scan: Scan, names: readonly RankedSymbol[], isOpened: boolean): string {
  const description = scan.context.manifests.find(
    (manifest) => manifest.folder === folder.path && manifest.description,
  )?.description;
  if (description) return escapeMarkdown(cutAtWord(description.split(/(?<=\.) /)[0]?.replace(/\.$/, "") ?? "", 110));
  const files = isOpened ? ownFiles(folder) : folder.files;
  const paths = new Set(files.map(({ path }) => path));
  const isMostly = (holds: (file: ScannedFile) => boolean): boolean => files.filter(holds).length > files.length * 0.7;
  if (isFixture(`${folder.path}/`)) return "test fixtures";
  if (!isExample(`${folder.path}/`) && isMostly(({ role, routes }) => role === "source" && routes.length > 0))
    return "HTTP routes";

  // A constant says less about a folder than a type or a function.
  const own = names
    .filter(({ file }) => paths.has(file))
    .sort((a, b) => Number(a.kind === "variable") - Number(b.kind === "variable"));
  const top = unique(own.map(({ name }) => name)).slice(0, 3);
  const programs = scan.project().entry_points.filter(({ path, kind }) => kind !== "library" && paths.has(path));
  if (programs.length > 0)
    return `starts in ${listed(
      programs.map(({ path }) => code(pathFrom(folder.path, path))),
      3,
    )}`;
  const sources = files.filter(({ role }) => role === "source");
  // A name alone could mislead, as a test runner's own folders would: tests must use it more than the product does.
  const forTests = TEST_SUPPORT.test(folder.name)
    ? namesInTests(scan, folder, new Set(sources.map(({ path }) => path)))
    : [];
  if (forTests.length > own.length) return `test support; defines ${listed(forTests.slice(0, 3).map(code))}`;
  if (top.length > 0) return `defines ${listed(top.map(code))}`;
  const byName = USUAL_ROLES.find(([name]) => name.test(folder.name))?.[1];
  if (byName || isExample(`${folder.name}/`)) return byName ?? "examples";
  const roles = Object.entries({ test: "tests", docs: "documentation", generated: "generated code" });
  // Code that nothing else in the product uses is still a part of it.
  const offered = sources.flatMap(({ symbols }) =>
    symbols.filter(
      ({ exported, parent, kind }) => exported && parent === null && kind !== "module" && kind !== "variable",
    ),
  );
  const unused = unique(
    offered.map(({ name }) => name).filter((name) => /^[A-Za-z]\w*$/.test(name) && name !== "default"),
  );
  const byContent = unused.length > 0 ? `defines ${listed(unused.slice(0, 3).map(code))}` : "";
  // A README beside folders of code does not make their parent documentation.
  const holds = (role: string): boolean =>
    isMostly((file) => file.role === role) &&
    folder.files.filter((file) => file.role === "source").length < folder.files.length / 2;
  return roles.find(([role]) => holds(role))?.[1] ?? byContent;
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
      isOpened && depth < 3
        ? folder.folders.filter((part) => stopAt.some((path) => isUnder(part.path, path)) || sourceFiles(part) > 0)
        : [];
    // Hundreds of like folders, such as plugins, are one concern.
    const shown = parts.length > 40 && stopAt.length === 0 ? [] : parts;
    const role = roleOf(folder, scan, names, shown.length > 0);
    if (depth > 0 && role === "" && shown.length === 0 && !stopAt.includes(folder.path)) return;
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
  const span = (path: string): string =>
    `${modules.find((module) => module.path === path)?.isRemainder ? "the rest of " : ""}${folderSpan(path, home)}`;
  return modules
    .filter(({ path, imports }) => imports.length > 0 || isImported(path))
    .sort((a, b) => b.layer - a.layer || compareText(a.path, b.path))
    .map(({ path, imports }) => {
      const used = listed(
        imports.map(([other]) => span(other)),
        6,
      );
      return `${span(path).replace(/^the/, "The")} imports ${used || "no other module"}`;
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
