// Conventions that can be counted. Each needs ten files and a clear majority, or it is not stated.

import { groupBy, tally } from "../../core/collections.ts";
import { isUnder, nameOf, parentOf, pathFrom } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { languageById } from "../../scan/languages/catalog.ts";
import { productFiles } from "../../scan/modules.ts";
import type { Scan } from "../../scan/scan.ts";
import type { ScannedFile } from "../../scan/types.ts";

const FEWEST_FILES = 10;
const MAJORITY = 0.7;

const SCRIPT_LANGUAGES = new Set(["typescript", "javascript", "vue", "svelte"]);

/** What everyone who writes the language does anyway, as [files, functions]. Only a departure is worth a line. */
const CUSTOMS: Record<string, [files: RegExp, functions: RegExp]> = {
  python: [/snake/, /snake/],
  ruby: [/snake/, /snake/],
  rust: [/snake/, /snake/],
  go: [/snake/, /camel|Pascal/],
  java: [/Pascal/, /camel/],
  csharp: [/Pascal/, /Pascal/],
  php: [/Pascal/, /snake/],
};

/** Null for one plain word, which fits several. */
function caseOf(name: string): string | null {
  if (/^[a-z\d]+(?:-[a-z\d]+)+$/.test(name)) return "kebab-case";
  if (/^[a-z\d]+(?:_[a-z\d]+)+$/.test(name)) return "snake_case";
  if (/^[a-z][a-z\d]*(?:[A-Z][a-z\d]*)+$/.test(name)) return "camelCase";
  if (/^[A-Z][A-Z\d]*(?:_[A-Z\d]+)+$/.test(name)) return "UPPER_SNAKE_CASE";
  return /^(?:[A-Z]+[a-z\d]+)+$/.test(name.slice(0, 40)) ? "PascalCase" : null;
}

interface Sample {
  file: string;
  kind: string | null;
  example: string;
}

function majority(samples: readonly Sample[], sentence: (kind: string) => string | false): string[] {
  const known = samples.filter(({ kind }) => kind !== null);
  const [kind, count = 0] = tally(known.map((sample) => sample.kind ?? ""))[0] ?? [];
  const fitting = known.filter((sample) => sample.kind === kind);
  if (!kind || count < MAJORITY * known.length || new Set(fitting.map(({ file }) => file)).size < FEWEST_FILES)
    return [];
  const rule = sentence(kind);
  return rule === false ? [] : [`${rule} (${count} of ${known.length}), as in ${code(fitting[0]?.example ?? "")}.`];
}

function testPlacement(scan: Scan, folder: string): string[] {
  const sourceFolders = new Set(productFiles(scan, folder).map(({ path }) => parentOf(path)));
  const tests = scan.files.filter(
    ({ path, role, language }) =>
      role === "test" && languageById(language)?.isCode && isUnder(folder, path) && /test|spec/i.test(nameOf(path)),
  );
  const placeOf = (path: string): string => {
    if (sourceFolders.has(parentOf(path))) return "beside the code that they test";
    const home = /(?:^|\/)(__tests__|tests?|spec|e2e)\//.exec(path)?.[1];
    return home ? `in a folder named ${code(home)}` : "apart from the code";
  };
  return majority(
    tests.map(({ path }) => ({ file: path, kind: placeOf(path), example: pathFrom(folder, path) })),
    (place) => `Tests lie ${place}`,
  );
}

function importStyle(files: readonly ScannedFile[]): string[] {
  const own = files.flatMap(({ path, imports }) =>
    imports.filter(({ targets }) => targets.length > 0).map(({ specifier }) => ({ file: path, specifier })),
  );
  const relative = own.filter(({ specifier }) => specifier.startsWith("."));
  const ending = (specifier: string): string | null => /\.[cm]?[jt]s$/.exec(specifier)?.[0] ?? null;
  const alias = (specifier: string): string => /^(?:[@~]\/|#|\$lib)/.exec(specifier)?.[0] ?? "";
  const withEnding = relative.map(({ file, specifier }) => ({
    file,
    kind: ending(specifier) ?? "",
    example: `from "${specifier}"`,
  }));
  const distant = own.filter(({ specifier }) => alias(specifier) || specifier.startsWith("../"));
  return [
    ...majority(withEnding, (kind) => `Relative imports end in ${code(`*${kind}`)}`),
    ...majority(
      distant.map(({ file, specifier }) => ({ file, kind: alias(specifier), example: `from "${specifier}"` })),
      (kind) => `Imports from other folders go through the ${code(kind)} alias`,
    ),
  ];
}

/** Suffixes that many types share, such as Service or Error. */
function typeSuffixes(files: readonly ScannedFile[]): string[] {
  const types = files.flatMap(({ path, symbols }) =>
    symbols
      .filter(({ kind, exported }) => exported && /class|struct|interface/.test(kind))
      .map(({ name }) => ({ path, name })),
  );
  return [...groupBy(types, ({ name }) => /(?<=[a-z])[A-Z][a-z]{3,}$/.exec(name)?.[0] ?? "")]
    .filter(
      ([suffix, group]) =>
        !/^(?:|Error|Exception|Options|Props|Config|Context|Result)$/.test(suffix) &&
        new Set(group.map(({ path }) => path)).size >= FEWEST_FILES,
    )
    .sort((a, b) => b[1].length - a[1].length)
    .slice(0, 2)
    .map(
      ([suffix, group]) =>
        `Types of one kind share the suffix ${code(suffix)} (${group.length} of them), as in ${code(group[0]?.name ?? "")}.`,
    );
}

export function namingConventions(scan: Scan, folder = ""): string[] {
  const files = productFiles(scan, folder);
  const byLanguage = [...groupBy(files, ({ language }) => language)]
    .sort((a, b) => b[1].length - a[1].length)
    .slice(0, 2);
  const names = byLanguage.flatMap(([language, group]) => {
    const title = languageById(language)?.title;
    const stems = group.map(({ path }) => ({
      file: path,
      kind: caseOf(nameOf(path).replace(/\..*/, "")),
      example: nameOf(path),
    }));
    const functions = group.flatMap(({ path, symbols }) =>
      symbols
        .filter(({ kind }) => kind === "function")
        .map(({ name }) => ({ file: path, kind: caseOf(name), example: name })),
    );
    const [usualFiles, usualFunctions] = CUSTOMS[language ?? ""] ?? [/^$/, /camel/];
    return [
      ...majority(stems, (kind) => !usualFiles.test(kind) && `${title} file names are ${kind}`),
      ...majority(functions, (kind) => !usualFunctions.test(kind) && `${title} function names are ${kind}`),
    ];
  });
  const scripts = files.filter(({ language }) => SCRIPT_LANGUAGES.has(language ?? ""));
  return [...names, ...typeSuffixes(files), ...importStyle(scripts), ...testPlacement(scan, folder)];
}
