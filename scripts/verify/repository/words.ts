import { join } from "node:path";
import { addTo, lazy, unique } from "../../core/collections.ts";
import { INSTRUCTION_FILE, OWN_DOCUMENT } from "../../core/own-documents.ts";
import { tryReadText } from "../../core/text.ts";
import { roleOf } from "../../scan/file-kinds.ts";
import { languageOf } from "../../scan/languages/catalog.ts";
import type { Walk } from "../../scan/walk.ts";

/** Git pathspecs for documents, where a name proves nothing. */
export const DOCUMENT_GLOBS = ["*.md", "*.mdx", "*.mdc", "*.*rules", "PROJECT-GENOME.yaml"];

const isDocument = (path: string): boolean =>
  /\.(?:md|mdx|mdc|markdown)$/i.test(path) || INSTRUCTION_FILE.test(path) || OWN_DOCUMENT.test(path);

/** The identifiers in all files but documents. It reads no further than it must to find each one. */
export class WordSearch {
  private readonly walk: Walk;
  private readonly filesByWord = new Map<string, string[]>();
  private readonly known: Set<string>;
  private filesRead = 0;
  /** Each is read when first searched, and once, however many claims ask. */
  private readonly sources = lazy(() =>
    this.walk.files
      .filter(({ path }) => roleOf(path, languageOf(path)?.isCode ?? false) === "source")
      .map(({ path }) => lazy(() => tryReadText(join(this.walk.root, path)))),
  );

  /** `known` holds words that are there for sure, and saves reading files for them. */
  constructor(walk: Walk, known: readonly string[]) {
    this.walk = walk;
    this.known = new Set(known);
  }

  has(word: string): boolean {
    if (this.known.has(word)) return true;
    while (!this.filesByWord.has(word)) if (!this.readNext()) return false;
    return true;
  }

  filesWith(isWanted: (word: string) => boolean): string[] {
    while (this.readNext());
    return unique([...this.filesByWord].flatMap(([word, paths]) => (isWanted(word) ? paths : [])));
  }

  /** Whether one file of the program's own source holds all the texts. */
  isInSource(...texts: string[]): boolean {
    return this.sources().some((read) => texts.every((text) => read()?.includes(text)));
  }

  private readNext(): boolean {
    const path = this.walk.files[this.filesRead++]?.path;
    if (path === undefined) return false;
    const text = isDocument(path) ? null : tryReadText(join(this.walk.root, path));
    for (const word of new Set(text?.match(/[A-Za-z_]\w*/g))) addTo(this.filesByWord, word, path);
    return true;
  }
}
