import { isSideCode } from "../../scan/file-kinds.ts";
import type { Scan } from "../../scan/scan.ts";
import type { ScannedFile } from "../../scan/types.ts";

/** The files whose routes the project serves. A library whose routes are mostly in tests and examples is for writing them. */
export function routeFiles({ files, context }: Scan): ScannedFile[] {
  const all = files.filter(({ routes }) => routes.length > 0);
  const own = all.filter(({ role, path }) => role === "source" && !isSideCode(path));
  const isLibrary = context.manifests.some(
    ({ folder, entries }) => folder === "" && entries.some(({ kind }) => kind === "library"),
  );
  return isLibrary && own.length < all.length / 3 ? [] : own;
}
