// The `path` rule for drawn trees: each entry is joined to its parents and must be exactly there.

import { basename } from "node:path";
import { unique } from "../../core/collections.ts";
import { isUnder, joinPath, nameOf, parentOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { isAdvised, isDisowned, isPlaceholder, isToBeCreated } from "../document/cues.ts";
import { type Document, type Fence, NO_CONTEXT } from "../document/document.ts";
import { hasFileExtension, isGlob } from "../document/paths.ts";
import { isDrawnTree, readTree, type TreeEntry } from "../document/tree.ts";
import { isMadeAtRunTime } from "../locate.ts";
import type { Repository } from "../repository/repository.ts";
import { rewritten, suggestPath } from "../suggest.ts";
import { ok, unknown, type Verdict } from "../verdict.ts";

/** Under a top line that is not the project's name, this share of entries must exist for the tree to be about it. */
const SHARE_UNDER_STRANGE_NAME = 0.6;

interface Reading {
  base: string;
  entries: TreeEntry[];
}

export function checkTrees(document: Document, repository: Repository): Verdict[] {
  return document.fences.filter(isDrawnTree).flatMap((fence) => {
    const top = readTree(fence);
    const isSeparateTrees = top.length > 1 && top.every(({ children }) => children.length > 0);
    const whole = bestReading(top, document, repository);
    // Several trees may share a fence, each under a folder of its own.
    const readings = isSeparateTrees
      ? top.map((entry) => bestReading([entry], document, repository) ?? (whole && { ...whole, entries: [entry] }))
      : [whole];
    return readings.flatMap((reading) => (reading ? checkEntries(reading, fence, document, repository) : []));
  });
}

function existing({ base, entries }: Reading, repository: Repository): number {
  return entries.reduce((count, { name, children }) => {
    const path = joinPath(base, name);
    if (!repository.files.exists(path)) return count;
    return count + (path === base ? 0 : 1) + existing({ base: path, entries: children }, repository);
  }, 0);
}

const size = (entries: readonly TreeEntry[]): number =>
  entries.reduce((count, { children }) => count + 1 + size(children), 0);

/** The folder under which most of the tree exists. Null for a tree of which nothing does: that is an illustration. */
function bestReading(top: TreeEntry[], document: Document, repository: Repository): Reading | null {
  const { files } = repository;
  const homesOf = (entries: readonly TreeEntry[]): string[] =>
    entries.flatMap(({ name }) =>
      files.endingWith(joinPath(name)).map((path) => path.slice(0, -joinPath(name).length - 1)),
    );
  const readings: Reading[] = unique([...document.bases, ...homesOf(top.slice(0, 3))]).map((base) => ({
    base,
    entries: top,
  }));

  // The top line often names the checkout, which is no folder inside it.
  const [label] = top;
  if (label && top.length === 1) {
    const name = nameOf(label.name.replace(/\/$/, "")).toLowerCase();
    const ownNames = [
      basename(repository.root),
      ...repository.manifests().map((manifest) => nameOf(manifest.name ?? "-")),
    ];
    const isOwn =
      name === "" ||
      /^\W*(?:(?:project|repo)[-_]?)?(?:root|repo|project)\W*$/.test(name) ||
      ownNames.some((own) => own.toLowerCase() === name);
    const fits = (reading: Reading): boolean =>
      isOwn ||
      (!isPlaceholder(name) && existing(reading, repository) >= SHARE_UNDER_STRANGE_NAME * size(reading.entries));
    readings.push(...document.bases.map((base) => ({ base, entries: label.children })).filter(fits));
  }
  const scored = readings
    .map((reading) => ({ reading, found: existing(reading, repository) }))
    .filter(({ reading, found }) => found >= (document.bases.includes(reading.base) ? 1 : 2));
  return scored.sort((a, b) => b.found - a.found)[0]?.reading ?? null;
}

/** Reports only the topmost missing entry of each branch. */
function checkEntries({ base, entries }: Reading, fence: Fence, document: Document, repository: Repository): Verdict[] {
  const { files, history } = repository;
  return entries.flatMap(({ name, offset, remark, children }): Verdict[] => {
    const path = joinPath(base, name);
    if (files.exists(path)) {
      return [
        ok(offset),
        ...(files.isFolder(path) ? checkEntries({ base: path, entries: children }, fence, document, repository) : []),
      ];
    }
    // A name with spaces runs on into what looks like its remark.
    if (
      [...(files.entriesOf(base) ?? [])].some(
        (entry) => `${name}${remark}`.startsWith(entry) && entry.startsWith(`${name} `),
      )
    )
      return [ok(offset)];
    const looksLikeName =
      /^[\p{L}\p{N}_.@+[($][\p{L}\p{N}_.@+[\]()$/-]*$/u.test(name) && (name.endsWith("/") || hasFileExtension(name));
    const isExcused =
      isDisowned({ ...fence.context, after: remark }) ||
      isDisowned({ ...NO_CONTEXT, before: fence.context.lead }) ||
      isToBeCreated(fence.context) ||
      /\b(?:generated|future|todo|example|runtime)\b/i.test(remark);
    const needsHistory = document.anchor === "history" || isAdvised(fence.context);
    const isKnown = history.had(path) || (!needsHistory && looksLikeName && !isPlaceholder(name) && !isGlob(name));
    if (!isKnown || isExcused || files.mayBeAbsent(path)) return [unknown(offset)];
    if (!history.had(path) && name.endsWith("/") && isMadeAtRunTime(`${path}/`, repository)) return [unknown(offset)];

    const suggestion = suggestPath(joinPath(name), [base], repository);
    const staysInPlace =
      suggestion?.isCertain && isUnder(base, suggestion.path) && parentOf(suggestion.path) === parentOf(path);
    const edit = staysInPlace
      ? { start: offset, end: offset + name.length, text: rewritten(name, suggestion) }
      : undefined;
    const message = `The tree shows ${code(path + (name.endsWith("/") ? "/" : ""))}, which ${history.had(path) ? "no longer exists" : "does not exist"}.`;
    return [
      {
        status: "stale",
        offset,
        evidence: name,
        severity: "medium",
        message,
        suggestion: suggestion?.path ?? null,
        edit,
      },
    ];
  });
}
