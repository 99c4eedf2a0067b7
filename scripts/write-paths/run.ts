import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { uniqueBy } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { ReportFolder } from "../core/report-folder.ts";
import { readChecked } from "../core/schemas.ts";
import { readLive } from "../database/postgres/live.ts";
import { scanProject } from "../scan/scan.ts";
import { traceProject } from "./map.ts";
import { mapMarkdown } from "./report/markdown.ts";
import { registerMarkdown } from "./report/register.ts";
import { finishMap } from "./result.ts";
import { applyClaims, keyOf, type Notes } from "./review/notes.ts";
import { type Todo, writePackets } from "./review/packets.ts";
import type { WriteMap } from "./types.ts";

const NOTES_FILE = "write-path-notes.json";

export interface RunOptions {
  out?: string | undefined;
  /** A `postgres://` URL. */
  database?: string | undefined;
  merge?: readonly string[];
}

export interface WritePathsResult extends WriteMap {
  todo: Todo[];
  reports: { map: string; json: string; register: string };
  merge?: { accepted: number; rejected: { claim: string; path_id: string; reason: string }[] };
}

export async function runWritePaths(
  root: string,
  { out, database, merge = [] }: RunOptions = {},
): Promise<WritePathsResult> {
  if (database !== undefined && !/^postgres(?:ql)?:\/\//.test(database))
    throw new UserError("--database takes a postgres:// URL", {
      remedy: "Leave it out to use the project's migrations",
    });
  const folder = new ReportFolder(root, out);
  const handed = merge.flatMap((file) => readChecked<Notes>(resolve(file), "write-paths-merge", file).claims);
  const stored = existsSync(folder.pathOf(NOTES_FILE))
    ? readChecked<Notes>(folder.pathOf(NOTES_FILE), "write-paths-merge", NOTES_FILE).claims
    : [];
  const scan = await scanProject(root);
  const traced = await traceProject(scan, database ? await readLive(database) : undefined);

  // Older claims keep their places, since their findings are numbered in this order.
  const newest = new Map(handed.toReversed().map((claim) => [keyOf(claim), claim]));
  const claims = uniqueBy([...stored, ...handed], keyOf).map((claim) => newest.get(keyOf(claim)) ?? claim);
  const refused = applyClaims(scan.context.tree, traced, claims);
  for (const [claim, reason] of refused)
    if (!handed.includes(claim))
      traced.warnings.push({
        file: claim.file,
        line: claim.line,
        message: `the model's ${claim.claim} note on ${claim.path_id} no longer holds: ${reason}`,
      });
  const rejected = handed
    .filter((claim) => refused.has(claim))
    .map((each) => ({ claim: each.claim, path_id: each.path_id, reason: refused.get(each) ?? "" }));
  if (merge.length > 0)
    folder.writeJson(NOTES_FILE, {
      claims: uniqueBy(
        [...claims.filter((claim) => !refused.has(claim)), ...stored.filter((claim) => !claims.includes(claim))],
        keyOf,
      ),
    });

  const map = finishMap(root, traced);
  const reports = {
    map: folder.write("write-path-map.md", mapMarkdown(map)),
    register: folder.write("risk-register.md", registerMarkdown(map)),
    json: folder.writeJson("write-path-map.json", { schema_version: 1, ...map }),
  };
  return {
    ...map,
    todo: writePackets(folder, map),
    reports,
    ...(merge.length > 0 ? { merge: { accepted: handed.length - rejected.length, rejected } } : {}),
  };
}
