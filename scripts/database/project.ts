// The front door: a project's final schemas, from its walk.

import type { Walk } from "../scan/walk.ts";
import type { Dialect, Schema, Warning } from "./model.ts";
import { chooseSchemas } from "./sources/choose.ts";
import { findSources, type SetAside } from "./sources/find.ts";
import { type ReadContext, readSource, type Source, warningOf } from "./sources/read.ts";

export { findTable, routineWrites, type SqlWrite, sqlWrites } from "./sql/writes.ts";

export interface ProjectSchemas {
  /** One for each database. Each holds its own warnings. */
  schemas: Schema[];
  /** Sources that were found and not used, such as a dump of the database that the migrations build. */
  setAside: SetAside[];
  /** About sources that gave no table at all. */
  warnings: Warning[];
}

export interface ProjectOptions {
  dialect?: Dialect | undefined;
  /** What paths are relative to, if not the walk's root. */
  target?: string;
  /** Where the project has no database, fall back to its API schemas, and then to its CSV files. */
  withDataFiles?: boolean;
}

export const hasTables = ({ tables }: Schema): boolean => tables.some(({ external }) => !external);

/**
 * Finds the project's databases and replays each to its final state, with policies, triggers and functions.
 * It runs no project code and connects to nothing. `routineWrites` and `sqlWrites` tell what SQL writes.
 */
export async function projectSchemas(walk: Walk, options: ProjectOptions = {}): Promise<ProjectSchemas> {
  const { dialect, target = walk.root, withDataFiles = false } = options;
  const found = findSources(walk, target);
  const warnings: Warning[] = [];
  for (const tier of found.tiers) {
    const sources = tier.filter(({ kind }) => withDataFiles || !["graphql", "openapi", "csv"].includes(kind));
    // The flag picks among dialect twins. It does not turn one into the other.
    const contextOf = ({ dialectHint }: Source): ReadContext => ({
      root: target,
      dialect: dialectHint && sources.some((other) => other.dialectHint === dialect) ? undefined : dialect,
    });
    const candidates: Schema[] = [];
    for (const source of sources) {
      const schema = await readSource(source, contextOf(source)).catch(
        (error) => void warnings.push(warningOf(error, source.label)),
      );
      if (schema && hasTables(schema)) candidates.push(schema);
      else if (schema?.warnings.length) {
        found.setAside.push({ source: source.label, reason: "it defines no table that could be read" });
        if (sources.length === 1) warnings.push(...schema.warnings);
      }
    }
    if (candidates.length === 0) continue;
    const { schemas, setAside } = chooseSchemas(candidates, dialect);
    return { schemas, setAside: [...setAside, ...found.setAside], warnings };
  }
  return { schemas: [], setAside: found.setAside, warnings };
}
