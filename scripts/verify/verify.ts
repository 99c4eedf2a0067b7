import { realpathSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { sum, uniqueBy } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { type Draft, numberFindings } from "../core/findings.ts";
import { FILE_LIMITS } from "../core/limits/files.ts";
import { VERIFY_LIMITS } from "../core/limits/verify.ts";
import { applyEdits } from "../core/lines.ts";
import { joinPath, parentOf, shownPath } from "../core/paths.ts";
import { encodeText, readText } from "../core/text.ts";
import { writeText } from "../core/write.ts";
import type { Warning } from "../scan/types.ts";
import { type Checked, checkDocument, type StaleFinding } from "./check.ts";
import { checkComputedNumbers, type Regenerate } from "./computed-numbers.ts";
import { byRealFile, type Found, findDocuments } from "./discover.ts";
import type { Document } from "./document/document.ts";
import { importsOf } from "./document/imports.ts";
import { readDocument } from "./document/read.ts";
import type { Repository } from "./repository/repository.ts";
import { RULES } from "./rules/index.ts";

export interface VerifyOptions {
  /** Paths as the user gave them. With none, the project's documents are found. */
  files?: readonly string[];
  fix?: boolean;
  skipRules?: readonly string[];
  regenerate?: Regenerate;
}

export interface VerifyResult {
  files: { path: string; bytes: number; claims: number }[];
  summary: Checked["counts"];
  findings: StaleFinding[];
  /** What `--fix` mended. These are no longer among the findings. */
  fixed: StaleFinding[];
  /** Documents that were found but could not be read. */
  warnings: Warning[];
}

type ReadDocument = Document & { bytes: number };

export async function verify(repository: Repository, options: VerifyOptions = {}): Promise<VerifyResult> {
  const { files = [], skipRules = [], regenerate } = options;
  const ourNumbers = regenerate
    ? [{ id: "count", check: (document: Document) => checkComputedNumbers(document, regenerate) }]
    : [];
  const rules = [...RULES, ...ourNumbers].filter(({ id }) => !skipRules.includes(id));
  const warnings: Warning[] = [];
  const documents = files.length > 0 ? namedDocuments(files, repository) : foundDocuments(repository, warnings);

  const fixed: Draft<StaleFinding>[] = [];
  const results: (Checked & { document: ReadDocument })[] = [];
  for (let document of documents) {
    let checked = await checkDocument(document, repository, rules);
    if (options.fix && checked.edits.size > 0) {
      writeText(
        resolve(repository.root, document.path),
        applyEdits(document.text, [...checked.edits.values()]),
        document.path,
      );
      fixed.push(...checked.edits.keys());
      document = load(document, repository);
      checked = await checkDocument(document, repository, rules);
    }
    results.push({ ...checked, document });
  }
  const total = (status: keyof Checked["counts"]): number => sum(results, ({ counts }) => counts[status]);
  return {
    files: results.map(({ document: { path, bytes }, counts }) => ({
      path,
      bytes,
      claims: counts.ok + counts.stale + counts.unknown,
    })),
    summary: { ok: total("ok"), stale: total("stale"), unknown: total("unknown") },
    findings: numberFindings(
      "V",
      results.flatMap(({ findings }) => findings),
    ),
    fixed: numberFindings("FIXED", fixed),
    warnings,
  };
}

function load({ path, aliases }: Found, { root }: Repository, shownAs = path): ReadDocument {
  const file = readText(resolve(root, path), { shownAs, maxBytes: FILE_LIMITS.markdownBytes });
  return { ...readDocument(path, file.text, aliases), bytes: encodeText(file.text, file).length };
}

function namedDocuments(files: readonly string[], repository: Repository): ReadDocument[] {
  const { root } = repository;
  const known = findDocuments(repository);
  const documents = files.map((file) => {
    // Read first, so that a missing file is named as the user typed it.
    readText(file, { maxBytes: FILE_LIMITS.markdownBytes });
    const [given, path] = [shownPath(root, resolve(file)), shownPath(root, realpathSync(file))];
    if (isAbsolute(path) && !isAbsolute(given)) return load({ path: given, aliases: [] }, repository, file);
    const aliases = [...(known.find((found) => found.path === path)?.aliases ?? []), given].filter(
      (alias) => alias !== path && !isAbsolute(alias),
    );
    return load({ path, aliases }, repository, file);
  });
  return uniqueBy(documents, ({ path }) => path);
}

/** The project's documents, and those that they import. One that cannot be read costs only itself. */
function foundDocuments(repository: Repository, warnings: Warning[]): ReadDocument[] {
  const documents: ReadDocument[] = [];
  const seen = new Set<string>();
  let pending = findDocuments(repository);
  for (let hop = 0; hop <= VERIFY_LIMITS.importHops; hop++) {
    const imported: string[] = [];
    for (const found of pending.filter(({ path }) => !seen.has(path))) {
      seen.add(found.path);
      try {
        const document = load(found, repository);
        documents.push(document);
        const folders = [found.path, ...found.aliases].map(parentOf);
        imported.push(
          ...importsOf(document).flatMap(({ text }) =>
            folders.map((folder) => joinPath(folder, text.replaceAll("\\ ", " "))),
          ),
        );
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        warnings.push({ file: found.path, line: error.fault.line ?? null, message: error.reason });
      }
    }
    // An imported package.json or source file is data for the model, and makes no claims.
    pending = byRealFile(
      repository.root,
      imported.filter((path) => /\.(?:md|mdx|mdc|markdown|txt)$|(?:^|\/)[^./]+$/i.test(path)),
    );
  }
  return documents;
}
