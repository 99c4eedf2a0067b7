import { UserError } from "../../core/errors.ts";
import { isVendored } from "../../scan/file-kinds.ts";
import type { ProjectFiles } from "../files.ts";
import type { Pipeline, Platform } from "../model.ts";
import { Source } from "../source.ts";
import { parseYamlSource } from "../yaml/parse.ts";
import { azureReader } from "./azure/reader.ts";
import { bitbucketReader } from "./bitbucket.ts";
import { circleciReader } from "./circleci.ts";
import { githubReader, isWorkflowPath } from "./github/reader.ts";
import { schemaProblems } from "./github/schema.ts";
import { gitlabReader } from "./gitlab/reader.ts";
import { tokenizeGroovy } from "./jenkins/groovy.ts";
import { jenkinsReader } from "./jenkins/reader.ts";
import { brokenPipeline, type PlatformReader } from "./reader.ts";

const READERS = [githubReader, gitlabReader, circleciReader, azureReader, jenkinsReader, bitbucketReader];

export function readPipelines(files: ProjectFiles): Pipeline[] {
  const pipelines = files.paths.flatMap((path) => {
    const reader = READERS.find((candidate) => candidate.claims(path));
    const source = reader && !isVendored(path) && files.has(path) && files.source(path);
    // A gate on findings must not pass because a pipeline could not be read.
    const refusal = files.refused.get(path);
    if (reader && refusal) return [brokenPipeline(reader.platform, new Source(path, ""), refusal)];
    return source ? readOne(reader, source, files) : [];
  });
  return withoutTemplates(pipelines);
}

function readOne(reader: PlatformReader, source: Source, files: ProjectFiles): Pipeline[] {
  try {
    return reader.read(source, files);
  } catch (error) {
    if (error instanceof UserError) return [brokenPipeline(reader.platform, source, error)];
    throw error;
  }
}

/** A file that another pulls in is judged there, where its gates and names are known. */
function withoutTemplates(pipelines: Pipeline[]): Pipeline[] {
  const covered = new Set<Source>();
  const kept = new Set<Pipeline>();
  for (const pipeline of pipelines.toSorted((a, b) => b.sources.length - a.sources.length)) {
    if (pipeline.platform === "azure-pipelines" && covered.has(pipeline.source)) continue;
    kept.add(pipeline);
    for (const source of pipeline.sources) covered.add(source);
  }
  return pipelines.filter((pipeline) => kept.has(pipeline));
}

/** How broken one file's text is, to compare before and after an edit. Infinite if it does not parse. */
export function problemCount(platform: Platform, path: string, text: string): number {
  const source = new Source(path, text);
  try {
    if (platform === "jenkins") tokenizeGroovy(source);
    const root = platform === "jenkins" ? undefined : parseYamlSource(source).root;
    return root && isWorkflowPath(path) ? schemaProblems(root).length : 0;
  } catch (error) {
    if (error instanceof UserError) return Infinity;
    throw error;
  }
}
