import { join } from "node:path";
import { vi } from "vitest";
import { agentsMd } from "../../scripts/context/agents-md/agents-md.ts";
import { gaps } from "../../scripts/context/gaps/gaps.ts";
import { genome } from "../../scripts/context/genome/genome.ts";
import { knowledge } from "../../scripts/context/knowledge/knowledge.ts";
import { profile } from "../../scripts/context/profile/profile.ts";
import { openProject } from "../../scripts/context/project.ts";
import { repoContext } from "../../scripts/context/repo-context/repo-context.ts";
import { scaffold } from "../../scripts/context/scaffold/scaffold.ts";
import { scratchFolder, writeFiles } from "../support/project.ts";

export const COMMANDS = {
  "agents-md": agentsMd,
  gaps,
  genome,
  profile,
  knowledge,
  scaffold,
  "repo-context": repoContext,
};

export const run = async (command, root, options = {}) => COMMANDS[command](await openProject(root), options);

export async function runAll(root) {
  const results = [];
  for (const command of Object.keys(COMMANDS)) results.push(await run(command, root, { link: true }));
  return results;
}

/** Runs the command with `handBack` as its `--apply` file. */
export function apply(command, root, handBack, options = {}) {
  writeFiles(root, { ".bearings/hand-back.json": handBack });
  return run(command, root, { apply: join(root, ".bearings/hand-back.json"), ...options });
}

export const rejections = ({ findings }) =>
  findings.filter(({ severity }) => severity === "high").map(({ rule }) => rule);

/** A new home folder for this process, for the knowledge store. */
export function inHome() {
  const home = scratchFolder("home-");
  vi.stubEnv("HOME", home);
  return home;
}
