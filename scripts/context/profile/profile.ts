import { resolve } from "node:path";
import { findFrontMatter } from "../../core/formats/front-matter.ts";
import { lineEnding } from "../../core/lines.ts";
import { pathInside, relativePath } from "../../core/paths.ts";
import { pluginVersion } from "../../core/plugin.ts";
import { ReportFolder } from "../../core/report-folder.ts";
import { escapeMarkdown } from "../../core/reporters/markdown.ts";
import type { Scan } from "../../scan/scan.ts";
import { readHandBack } from "../documents/apply.ts";
import { dateAfter, redated } from "../documents/dates.ts";
import { refuseForeign } from "../documents/own-target.ts";
import { type Job, type RunOptions, type RunResult, runJobs } from "../documents/run.ts";
import { readDocumentText } from "../documents/save.ts";
import { type Project, shortName } from "../project.ts";
import { type CommunityOptions, communityOf } from "./community.ts";
import { type GateResult, gateFaults, runGate } from "./gate.ts";
import { assignReaders, type Mode } from "./readers.ts";
import { profileSections } from "./sections.ts";

const DATE_LABEL = "profiled: ";

export interface ProfileOptions extends RunOptions, CommunityOptions {
  /** From the project's root. */
  output?: string;
  apply?: string;
}

export interface ProfileResult extends RunResult {
  mode: Mode;
  readers: { agent: string; packet: string | null; files: number; tokens: number }[];
  /** Files that no reader gets: fixtures, generated files, and what is over the readers' budget. */
  unassigned_files: number;
  gate: GateResult;
}

/** Our four keys are replaced line by line, as a block is. Other keys stay. */
function withFrontMatter(text: string, date: string, scan: Scan): string {
  const eol = lineEnding(text);
  const ours = {
    profiled: date,
    scanner_version: pluginVersion(),
    total_files: scan.files.length,
    total_tokens: scan.totalTokens,
  };
  const found = findFrontMatter(text);
  let source = found?.source ?? "";
  for (const [key, value] of Object.entries(ours)) {
    const line = new RegExp(`^${key}:.*`, "m");
    source = line.test(source) ? source.replace(line, `${key}: ${value}`) : `${source}${key}: ${value}${eol}`;
  }
  if (!found) return `---${eol}${source}---${eol}${eol}${text}`;
  return text.slice(0, found.start) + source + text.slice(found.start + found.source.length);
}

export function profileJob(project: Project, path: string, options: CommunityOptions = {}): Job {
  const { root, scan, repository } = project;
  const before = readDocumentText(root, path);
  refuseForeign(before, "profile", path);
  const opening = `# ${escapeMarkdown(shortName(scan, scan.project().name))}: project profile`;
  return {
    plan: { path, opening, sections: profileSections(project, communityOf(project, before, options)) },
    before,
    extraCheck: (prose, section) => gateFaults(prose, section, repository),
    link: { folder: "", readWhen: "for this project's architecture, design decisions and risks" },
    finish: (after) => redated(DATE_LABEL, withFrontMatter(after, dateAfter(DATE_LABEL, before), scan), before),
  };
}

export async function profile(project: Project, options: ProfileOptions = {}): Promise<ProfileResult> {
  const { root, scan, repository } = project;
  const path = relativePath(root, resolve(pathInside(root, options.output ?? `docs/${project.fileName()}.md`)));
  const job = profileJob(project, path, options);
  const run = await runJobs(
    project,
    [{ ...job, handBack: options.apply ? readHandBack(options.apply) : undefined }],
    options,
  );

  const { mode, assignments, leftOut } = assignReaders(scan);
  const reports = new ReportFolder(root, options.out);
  const readers = assignments.map(({ reader, agent, sections, tokens, files }) => {
    const tasks = job.plan.sections.filter(({ heading, task }) => task && sections.includes(heading?.slice(3) ?? ""));
    const packet = {
      project: root,
      profile: path,
      sections: tasks.map(({ heading, task }) => ({ title: heading?.slice(3), task })),
      tokens,
      files: files.map((file) => `${file.path} (${file.tokens})`),
    };
    return {
      agent,
      packet: run.written ? reports.writeJson(`profile/${reader}.json`, packet) : null,
      files: files.length,
      tokens,
    };
  });
  const gate = runGate(run.revisions[0]?.after ?? "", path, job.plan.sections, repository);
  return { ...run, mode, readers, unassigned_files: leftOut, gate };
}
