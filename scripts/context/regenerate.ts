import { lazy } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { parentOf } from "../core/paths.ts";
import type { Regenerate } from "../verify/computed-numbers.ts";
import { planDocuments } from "./agents-md/plans.ts";
import { refresh } from "./documents/run.ts";
import type { Project } from "./project.ts";

/** For `verify`: what a new run would make of one of our documents. The project is opened only if one has numbers. */
export function regenerator(open: () => Promise<Project>): Regenerate {
  const project = lazy(open);
  return async (path, text) => {
    try {
      if (!/<!-- bearings:begin (?:standard|full|minimal)-/.test(text)) return null;
      const plans = await planDocuments(await project(), { package: path.endsWith("AGENTS.md") ? parentOf(path) : "" });
      const plan = plans.find((known) => known.path === path);
      return plan ? (await refresh(await project(), { plan, before: text })).after : null;
    } catch (error) {
      // A document that cannot be made again has no numbers to compare. Its own command says why.
      if (error instanceof UserError) return null;
      throw error;
    }
  };
}
