// What `scan-project` prints.

import { groupBy, tally } from "../core/collections.ts";
import { nameOf } from "../core/paths.ts";
import { columns, style } from "../core/reporters/terminal.ts";
import { maskSecrets } from "../core/secrets.ts";
import { formatNumber, listed, oneLine, plural, truncate } from "../core/wording.ts";
import { type Folder, folderTree, ownFiles } from "./folders.ts";
import { languageById } from "./languages/catalog.ts";
import type { LanguageShare } from "./project/facts.ts";
import { largestFitting, type RankedSymbol } from "./rank/rank.ts";
import type { Scan } from "./scan.ts";
import { countTokens } from "./tokens.ts";
import type { Warning } from "./types.ts";

export function scanResult(scan: Scan): object {
  const maskedScripts = (scripts: Record<string, string>): object =>
    Object.fromEntries(Object.entries(scripts).map(([name, command]) => [name, maskSecrets(command)]));
  return {
    project: scan.project(),
    encoding: scan.encoding,
    walk: scan.walk.method,
    total_files: scan.files.length,
    total_tokens: scan.totalTokens,
    files: scan.files,
    skipped: scan.skipped,
    pruned: scan.walk.pruned,
    manifests: scan.context.manifests.map(({ folder, entries, scripts, ...rest }) => ({
      ...rest,
      scripts: maskedScripts(scripts),
    })),
    workspaces: scan.monorepo().packages,
    detected_sections: scan.sections(),
    ranking: scan.ranking(),
    warnings: scan.context.tree.warnings,
  };
}

/** "TypeScript 80%, Go 15%": the five largest that round to 1% or more. */
export function describeLanguages(languages: readonly LanguageShare[], withShares = true): string {
  return languages
    .filter(({ share }) => share >= 0.005)
    .slice(0, 5)
    .map(({ language, share }) => `${languageById(language)?.title}${withShares ? ` ${Math.round(share * 100)}%` : ""}`)
    .join(", ");
}

/** Label and value, for each fact that the project has. */
export function factRows(scan: Scan): [string, string][] {
  const project = scan.project();
  const { runtime, dev } = project.dependencies;
  const { tests } = project;
  const rows: [string, string | false | null | undefined][] = [
    ["Languages", describeLanguages(project.languages)],
    ["Frameworks", listed(project.frameworks, 8)],
    ["Package manager", project.package_managers.join(", ")],
    ["Dependencies", runtime.length + dev.length > 0 && `${runtime.length} runtime, ${dev.length} dev`],
    ["Licence", project.license],
    [
      "Workspaces",
      listed(
        scan.monorepo().packages.map(({ path }) => path),
        4,
      ),
    ],
    [
      "Entry points",
      listed(
        project.entry_points.map(({ path, kind }) => `${path} (${kind})`),
        3,
      ),
    ],
    ["Tests", tests.files > 0 && [plural(tests.files, "file"), ...tests.frameworks].join(", ")],
    ["CI", project.ci_systems.join(", ")],
    ["Docker", listed(project.docker, 2)],
    [
      "Concerns",
      scan
        .sections()
        .map(({ name, weak }) => (weak ? `${name} (weak)` : name))
        .join(", "),
    ],
    ["Codebase map", scan.context.tree.has("docs/CODEBASE_MAP.md") && "docs/CODEBASE_MAP.md"],
  ];
  return rows.filter((row): row is [string, string] => Boolean(row[1]));
}

export function mostUsedNames(scan: Scan, most: number): RankedSymbol[] {
  const shared = scan.ranking().symbols.filter(({ fan_in }) => fan_in > 1);
  return shared.sort((a, b) => b.fan_in - a.fan_in).slice(0, most);
}

export function describeWarning({ file, line, message }: Warning): string {
  return `${file}${line ? `:${line}` : ""} ${message}.`;
}

/** What the scan left out or could not read, so that nothing goes missing in silence. */
export function omissions(scan: Scan): string[] {
  const reasons = tally(scan.skipped.map(({ reason }) => reason)).map(
    ([reason, count]) => `${count} ${reason.replace("_", " ")}`,
  );
  const damaged = scan.files.filter((file) => file.parse_error).map(({ path }) => path);
  const { pruned, method } = scan.walk;
  return [
    method === "globby" && `Walked without git${pruned.length > 0 ? `; did not enter ${listed(pruned, 3)}` : ""}.`,
    reasons.length > 0 && `Skipped: ${reasons.join(", ")}.`,
    damaged.length > 0 && `Parsed only in part: ${listed(damaged, 2)}.`,
    ...scan.context.tree.warnings.slice(0, 3).map(describeWarning),
  ].filter((line) => typeof line === "string");
}

const sizeOf = ({ files, tokens }: Folder): string => `${plural(files.length, "file")}, ${plural(tokens, "token")}`;

export function summaryLines(scan: Scan): string[] {
  const { name, version, description } = scan.project();
  const root = folderTree(scan.files);
  const section = (title: string, rows: string[][]): string[] =>
    rows.length > 0 ? ["", style.bold(title), ...columns(rows)] : [];
  const largest = scan.files.toSorted((a, b) => b.tokens - a.tokens).slice(0, 20);
  return [
    `${style.bold(name)}${version ? ` ${version}` : ""}: ${sizeOf(root)} (${scan.encoding})`,
    ...(description ? [truncate(oneLine(description), 200)] : []),
    "",
    ...columns(factRows(scan)),
    ...section(
      "Most used names",
      mostUsedNames(scan, 8).map(({ name, file, fan_in }) => [name, file, `used in ${plural(fan_in, "file")}`]),
    ),
    ...section(
      "Largest files, in tokens",
      largest.map(({ path, tokens }) => [formatNumber(tokens).padStart(7), path]),
    ),
    ...section(
      "Folders",
      heaviestFolders(root, 20).map((folder) => [
        `${"  ".repeat(folder.path.split("/").length - 1)}${folder.name}/`,
        sizeOf(folder),
      ]),
    ),
    "",
    ...omissions(scan).map(style.dim),
  ];
}

/** The largest folders down to depth 3, in tree order. A parent always outweighs its child, so none lacks its parent. */
function heaviestFolders(root: Folder, most: number): Folder[] {
  const below = (folder: Folder, depth: number): Folder[] =>
    depth === 0 ? [] : folder.folders.flatMap((child) => [child, ...below(child, depth - 1)]);
  const all = below(root, 3);
  const kept = new Set(all.toSorted((a, b) => b.tokens - a.tokens).slice(0, most));
  return all.filter((folder) => kept.has(folder));
}

export function treeLines(scan: Scan): string[] {
  const draw = (folder: Folder, indent: string): string[] => [
    ...folder.folders.flatMap((child) => [`${indent}${child.name}/ (${sizeOf(child)})`, ...draw(child, `${indent}  `)]),
    ...ownFiles(folder).map(({ path, tokens }) => `${indent}${nameOf(path)} (${formatNumber(tokens)})`),
  ];
  const root = folderTree(scan.files);
  return [`${scan.project().name}/ (${sizeOf(root)})`, ...draw(root, "  ")];
}

/** A map for a model's context: files by rank, each with its most used names. As many as fit the budget. */
export function compactLines(scan: Scan, budget: number | undefined): string[] {
  const { files, symbols } = scan.ranking();
  const names = groupBy(symbols, ({ file }) => file);
  const tokensOf = new Map(scan.files.map(({ path, tokens }) => [path, tokens]));
  const lines = [...new Set([...files.map(({ path }) => path), ...tokensOf.keys()])].map((path) => {
    const top =
      names
        .get(path)
        ?.slice(0, 6)
        .map(({ name }) => name) ?? [];
    return `${path} ${tokensOf.get(path)}${top.length > 0 ? `: ${top.join(", ")}` : ""}`;
  });
  const first = (count: number): string[] =>
    count === lines.length ? lines : [...lines.slice(0, count), `and ${plural(lines.length - count, "more file")}`];
  if (budget === undefined) return lines;
  return first(
    largestFitting(lines.length, (count) => countTokens(`${first(count).join("\n")}\n`, scan.encoding) <= budget),
  );
}
