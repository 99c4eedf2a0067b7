import { scanProject } from "../../scripts/scan/scan.ts";
import { traceProject } from "../../scripts/write-paths/map.ts";
import { labelOf } from "../../scripts/write-paths/paths.ts";
import { finishMap } from "../../scripts/write-paths/result.ts";
import { makeProject } from "../support/project.ts";

export async function mapOf(files) {
  const root = makeProject(files);
  return finishMap(root, await traceProject(await scanProject(root, { cache: "off" })));
}

/** Each path as `entry [auth] targets !rules`. `+` marks a write in a transaction, and `?` something unresolved. */
export async function outline(files) {
  const { paths, findings } = await mapOf(files);
  const line = ({ id, entry, auth, persistence_targets, unresolved }) =>
    [
      labelOf(entry),
      auth.layer === null ? "" : auth.layer === "unknown" ? "[unknown]" : "[auth]",
      ...persistence_targets.map(({ target, in_transaction }) => target + (in_transaction ? "+" : "")),
      unresolved.length > 0 ? "?" : "",
      ...findings
        .filter(({ path_id }) => path_id === id)
        .map(({ rule }) => `!${rule}`)
        .sort(),
    ]
      .filter(Boolean)
      .join(" ");
  return paths.map(line).sort();
}

export const npm = (...names) => ({
  "package.json": { dependencies: Object.fromEntries(names.map((name) => [name, "*"])) },
});

/** An Express app whose routes all stand behind a check of a token. */
export const guardedApp = (code) => `import express from "express"; import { expressjwt } from "express-jwt";
const app = express(); app.use(expressjwt({}));\n${code}`;
