import { join, resolve } from "node:path";
import { UserError } from "../../core/errors.ts";
import { sha256 } from "../../core/hash.ts";
import { cacheFolder, isInside, realLocation } from "../../core/paths.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { BuildFolder } from "../fetch/folder.ts";
import type { Source } from "../source.ts";

/** A report inside a build folder would be published with the site. From inside one, reports go to the cache. */
export function reportFolderFor({ transport }: Source, cwd: string, out: string | undefined): ReportFolder {
  const folder = new ReportFolder(cwd, out);
  if (!(transport instanceof BuildFolder) || !isInside(transport.root, realLocation(resolve(folder.folder))))
    return folder;
  if (out === undefined)
    return new ReportFolder(cwd, join(cacheFolder(), "sites", sha256(transport.root).slice(0, 12)));
  throw new UserError("is inside the build folder, which gets published", {
    file: out,
    remedy: "Choose another --out",
  });
}
