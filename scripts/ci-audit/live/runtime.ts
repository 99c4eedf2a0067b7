import { UserError } from "../../core/errors.ts";
import { type GhReply, ghApi, ghApiList, runGh } from "../../core/gh.ts";
import { CI_LIMITS } from "../../core/limits/ci-audit.ts";
import { nameOf } from "../../core/paths.ts";
import { asList, asString, dig } from "../../core/values.ts";
import type { Inventory } from "../audit.ts";
import { namesProduction } from "../roles.ts";
import { type Dispatch, dispatchTarget } from "./guard.ts";
import { type Outside, repositoryPath } from "./read.ts";

const POLL_MS = 5000;

interface Timed {
  name: string;
  conclusion: string | null;
  seconds: number | null;
}

export interface RuntimeBaseline {
  workflow: string;
  ref: string;
  url: string | null;
  /** Null if the run was not seen to end. */
  conclusion: string | null;
  seconds: number | null;
  jobs: (Timed & { steps: Timed[] })[];
  cache: { hits: number; misses: number } | null;
  artifacts: { name: string; bytes: number }[];
}

/** Starts one run of one workflow, waits for it, and measures it. */
export async function runOnce(
  dispatch: Dispatch,
  { files, pipelines }: Inventory,
  outside: Outside,
): Promise<RuntimeBaseline> {
  const workflow = dispatchTarget(dispatch, pipelines).source.path;
  const options = { run: outside.run, cwd: files.root };
  const repo = repositoryPath(files);
  const slug = files.githubRepository();
  const inRepository = slug ? ["--repo", slug] : [];
  const required = <Value>(reply: GhReply<Value>): Value => {
    if (reply.ok) return reply.value;
    throw new UserError(`was not started: ${reply.message}`, {
      file: workflow,
      remedy: "Mend that, or leave --runtime out",
    });
  };

  const ref = dispatch.ref ?? asString(dig(required(ghApi(repo, options)), "default_branch")) ?? "main";
  // The default branch is known only now.
  if (namesProduction(ref)) dispatchTarget({ ...dispatch, ref }, pipelines);
  const listPath = `${repo}/actions/workflows/${encodeURIComponent(nameOf(workflow))}/runs?event=workflow_dispatch&per_page=20`;
  const runsIn = (reply: unknown): unknown[] => asList(dig(reply, "workflow_runs"));
  const earlier = new Set(runsIn(required(ghApi(listPath, options))).map((run) => dig(run, "id")));
  const fields = dispatch.inputs.flatMap((input) => ["--raw-field", input]);
  required(
    runGh(
      ["workflow", "run", nameOf(workflow).replace(/^-/, "./-"), "--ref", ref, ...inRepository, ...fields],
      options,
    ),
  );

  let run: unknown;
  const deadline = outside.now().getTime() + CI_LIMITS.runtimeMinutes * 60_000;
  for (let isFirst = true; dig(run, "status") !== "completed" && outside.now().getTime() < deadline; isFirst = false) {
    if (!isFirst) await outside.sleep(POLL_MS);
    // A dispatch answers with no id, so ours is the oldest run on the ref that was not there before.
    const isOurs = (each: unknown): boolean =>
      run
        ? dig(each, "id") === dig(run, "id")
        : !earlier.has(dig(each, "id")) && ref.endsWith(asString(dig(each, "head_branch")) ?? ref);
    const reply = ghApi(listPath, options);
    run = (reply.ok ? runsIn(reply.value).findLast(isOurs) : undefined) ?? run;
  }

  const started = { workflow, ref, url: asString(dig(run, "html_url")) };
  if (dig(run, "status") !== "completed") {
    files.notes.add(
      `The run of ${workflow} was started but did not end within ${CI_LIMITS.runtimeMinutes} minutes. It was not cancelled.`,
    );
    return { ...started, conclusion: null, seconds: null, jobs: [], cache: null, artifacts: [] };
  }
  const id = String(Number(dig(run, "id")));
  const optional = <Value>(what: string, reply: GhReply<Value>): Value | undefined => {
    if (!reply.ok) files.notes.add(`--runtime could not read the run's ${what}: ${reply.message}.`);
    return reply.ok ? reply.value : undefined;
  };
  const list = (key: string): unknown[] =>
    optional(key, ghApiList(`${repo}/actions/runs/${id}/${key}`, { ...options, key })) ?? [];
  const log = optional("log", runGh(["run", "view", id, "--log", ...inRepository], { ...options, timeoutMs: 120_000 }));
  const countIn = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return {
    ...started,
    conclusion: asString(dig(run, "conclusion")),
    seconds: secondsBetween(run, "run_started_at", "updated_at"),
    jobs: list("jobs").map((job) => ({ ...timed(job), steps: asList(dig(job, "steps")).map(timed) })),
    cache:
      log === undefined
        ? null
        : { hits: countIn(log, /Cache restored from key/g), misses: countIn(log, /cache (?:is )?not found/gi) },
    artifacts: list("artifacts").map((each) => ({
      name: asString(dig(each, "name")) ?? "",
      bytes: Number(dig(each, "size_in_bytes")) || 0,
    })),
  };
}

function timed(item: unknown): Timed {
  return {
    name: asString(dig(item, "name")) ?? "",
    conclusion: asString(dig(item, "conclusion")),
    seconds: secondsBetween(item, "started_at", "completed_at"),
  };
}

function secondsBetween(item: unknown, from: string, to: string): number | null {
  const timeOf = (field: string): number => Date.parse(asString(dig(item, field)) ?? "");
  const seconds = Math.round((timeOf(to) - timeOf(from)) / 1000);
  return Number.isFinite(seconds) ? seconds : null;
}
