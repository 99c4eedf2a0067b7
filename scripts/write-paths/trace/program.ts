// The project's files as modules, parsed when first reached.

import { addTo, lazy, memoize, unique } from "../../core/collections.ts";
import { foldersUpFrom, parentOf } from "../../core/paths.ts";
import type { Scan } from "../../scan/scan.ts";
import type { CodeSymbol, ScannedFile, Warning } from "../../scan/types.ts";
import type { Language, Unit } from "../model/ir.ts";
import { languageOf, type ParseUnit, unitParser } from "../model/parse.ts";

const MIGRATION = /(?:^|\/)(?:migrations?|migrate|alembic)\/(?!.*\b(?:route|page)\.[jt]sx?$)/;

export interface Declared {
  file: ScannedFile;
  symbol: CodeSymbol;
}

export class Program {
  readonly files: Map<string, ScannedFile>;
  readonly warnings: Warning[] = [];
  private readonly parsers = new Map<Language, ParseUnit>();

  constructor(readonly scan: Scan) {
    const isReachable = ({ role, language }: ScannedFile): boolean =>
      role !== "test" && role !== "fixture" && languageOf(language) !== null;
    this.files = new Map(scan.files.filter(isReachable).map((file) => [file.path, file]));
  }

  async loadParsers(languages: Iterable<Language>): Promise<void> {
    for (const language of languages) this.parsers.set(language, await unitParser(language));
  }

  /** The files in which entries are looked for. */
  readonly sources = memoize((language: Language): ScannedFile[] =>
    [...this.files.values()].filter(
      (file) => languageOf(file.language) === language && file.role !== "generated" && !MIGRATION.test(file.path),
    ),
  );

  text(path: string): string {
    return this.scan.context.tree.text(path);
  }

  /** Source files that import a matching package. */
  importing(language: Language, specifier: RegExp): ScannedFile[] {
    return this.sources(language).filter(({ imports }) => imports.some((item) => specifier.test(item.specifier)));
  }

  /** Source files with a class or function that carries a matching decorator. */
  decorated(language: Language, name: RegExp): ScannedFile[] {
    return this.sources(language).filter(({ symbols }) =>
      symbols.some(({ decorators }) => decorators?.some((each) => name.test(each))),
    );
  }

  /** Source files whose text matches: a cheap way to choose what to parse. */
  mentioning(language: Language, pattern: RegExp): ScannedFile[] {
    return this.sources(language).filter(({ path }) => pattern.test(this.text(path)));
  }

  /** Every package that a language's sources import or its manifests list, one a line. */
  readonly packages = memoize((language: Language): string => {
    const imported = this.sources(language).flatMap(({ imports }) => imports.map(({ specifier }) => specifier));
    const listed = this.scan.context.manifests.flatMap(({ dependencies }) => dependencies.map(({ name }) => name));
    return this.sources(language).length > 0 ? unique([...imported, ...listed]).join("\n") : "";
  });

  private readonly index = memoize((language: Language) => {
    const byName = new Map<string, Declared[]>();
    const byBase = new Map<string, Declared[]>();
    for (const file of this.files.values()) {
      if (languageOf(file.language) !== language) continue;
      for (const symbol of file.symbols) {
        addTo(byName, symbol.name.replace(/.*::/, ""), { file, symbol });
        for (const base of symbol.bases ?? [])
          addTo(byBase, base.replace(/<.*/s, "").replace(/.*[.:\\]/, ""), { file, symbol });
      }
    }
    return { byName, byBase };
  });

  declaring(language: Language, name: string): Declared[] {
    return this.index(language).byName.get(name) ?? [];
  }

  extending(language: Language, base: string): Declared[] {
    return this.index(language).byBase.get(base) ?? [];
  }

  namespaceOf(path: string): string {
    return this.scan.context.files.get(path)?.namespaces[0] ?? "";
  }

  private readonly manifestFolders = lazy(() => new Set(this.scan.context.manifests.map(({ folder }) => folder)));

  /** The folder of the nearest manifest. Empty for the root. */
  packageOf(path: string): string {
    return foldersUpFrom(parentOf(path)).find((folder) => this.manifestFolders().has(folder)) ?? "";
  }

  readonly imported = lazy(
    () => new Set([...this.files.values()].flatMap(({ imports }) => imports.flatMap(({ targets }) => targets))),
  );

  warn(file: string, line: number | null, message: string): void {
    if (!this.warnings.some((known) => known.file === file && known.message === message))
      this.warnings.push({ file, line, message });
  }

  /** Files that were reached and could not be read in full. */
  readonly unread = new Set<string>();

  parse(path: string): [Language, Unit] | null {
    const language = languageOf(this.files.get(path)?.language ?? null);
    const parser = language && this.parsers.get(language);
    if (!language || !parser) return null;
    let unit: Unit | null = null;
    try {
      unit = parser(path, this.text(path));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
    if (!unit) {
      this.unread.add(path);
      this.warn(path, null, "does not parse, so its routes and writes are missing");
    } else if (unit.errorLine)
      this.warn(path, unit.errorLine, "has syntax that could not be read; the rest of the file was traced");
    return unit && [language, unit];
  }
}
