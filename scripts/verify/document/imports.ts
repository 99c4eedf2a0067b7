import type { Document, Piece } from "./document.ts";
import { hasFileExtension } from "./paths.ts";

/** Each `@path` that Claude Code would try to import, without its `@`. Handles and scoped packages are none. */
export function importsOf(document: Document): Piece[] {
  return document.prose.flatMap(({ bare, offset, contextAt }) =>
    [...bare.matchAll(/(?<=^|\s)@((?:[^\s\\\ue000]|\\ )+)/g)].flatMap(({ 1: word = "", index }) => {
      const path = word.replace(/#.*|[*_).,;:!?"']{1,10}$/, "");
      const isImport = /^\.\.?\//.test(path) || (hasFileExtension(path) && !/^[/~]|[(@]/.test(path));
      return isImport
        ? [{ text: path, offset: offset + index + 1, context: contextAt(index, index + 1 + path.length) }]
        : [];
    }),
  );
}
