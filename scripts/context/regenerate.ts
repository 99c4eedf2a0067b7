import { lazy } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { GENOME_FILE } from "../core/own-documents.ts";
import { parentOf } from "../core/paths.ts";
import type { Regenerate } from "../verify/computed-numbers.ts";
import { planDocuments } from "./agents-md/plans.ts";
import { type Job, refresh } from "./documents/run.ts";
import { readDocumentText } from "./documents/save.ts";
import { recentCommits } from "./facts/history.ts";
import { measure } from "./genome/facts.ts";
import { render } from "./genome/render.ts";
import { readStored } from "./genome/stored.ts";
import { knowledgeJob } from "./knowledge/knowledge.ts";
import { profileJob } from "./profile/profile.ts";
import type { Project } from "./project.ts";
import { repoContextPlan } from "./repo-context/document.ts";
import { parseState, STATE_FILE } from "./repo-context/queue.ts";
import { scaffoldPlans } from "./scaffold/scaffold.ts";

type FindJobs = (project: Project, path: string, text: string) => Job[] | Promise<Job[]>;

const agentsJobs: FindJobs = async (project, path) => {
  const folder = path === project.scan.config.agents_md_path.replace(/^\.\//, "") ? "" : parentOf(path);
  return (await planDocuments(project, { package: folder })).map((plan) => ({ plan }));
};

/** By the start of a document's block ids. */
const MAKERS: Record<string, FindJobs> = {
  minimal: agentsJobs,
  standard: agentsJobs,
  full: agentsJobs,
  profile: (project, path) => [profileJob(project, path)],
  knowledge: (project, _, text) => [knowledgeJob(project, project.fileName(), text)],
  scaffold: async (project) => (await scaffoldPlans(project)).map((plan) => ({ plan })),
  repo: (project) => [
    { plan: repoContextPlan(project, recentCommits(project), parseState(readDocumentText(project.root, STATE_FILE))) },
  ],
};

/** For `verify`: what a new run would make of one of our documents. The project is opened only when there is one. */
export function regenerator(open: () => Promise<Project>): Regenerate {
  const project = lazy(open);
  return async (path, text) => {
    try {
      if (path === GENOME_FILE) {
        const stored = readStored(text);
        return "semantic_map" in stored.data
          ? render(text, text, await measure(await project(), stored), stored).text
          : null;
      }
      const findJobs = MAKERS[/^<!-- bearings:begin ([a-z]+)-/m.exec(text)?.[1] ?? ""];
      const job = (await findJobs?.(await project(), path, text))?.find(({ plan }) => plan.path === path);
      if (!job) return null;
      const { after } = await refresh(await project(), { ...job, before: text });
      return job.finish?.(after, text) ?? after;
    } catch (error) {
      // A document that cannot be made again has no numbers to compare. Its own command says why.
      if (error instanceof UserError) return null;
      throw error;
    }
  };
}
