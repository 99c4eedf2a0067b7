import { type Job, newJob, newPipeline, newStep, type Pipeline, type Variable } from "../../model.ts";
import { Script, type Shell } from "../../script.ts";
import type { Place, Source } from "../../source.ts";
import type { PlatformReader } from "../reader.ts";
import { type Call, CallReader } from "./calls.ts";
import { tokenizeGroovy } from "./groovy.ts";

const PLATFORM = "jenkins";
const SHELLS = new Map<string, Shell>([
  ["sh", "posix"],
  ["bat", "unknown"],
  ["powershell", "powershell"],
  ["pwsh", "powershell"],
]);
const FAILURE_BLOCKS = ["failure", "unsuccessful", "regression", "changed", "catch", "finally"];
const SECRET_BINDING = /^(?:variable|(?:password|passphrase|secretKey|token|clientSecret)Variable)$/;
const FREE_TEXT_PARAMETERS = ["string", "text", "stringParam", "textParam"];
/** Files about a Jenkinsfile, or classes named for one. */
const OTHER_FILES =
  /\.(?:gdsl|md|adoc|rst|txt|html|java|class|kt|go|py|[jt]sx?|json|xml|ya?ml|png|jpe?g|svg|bak|orig|swp|j2|jinja|tmpl|tpl|erb)$|~$/i;

export const jenkinsReader: PlatformReader = {
  platform: PLATFORM,
  claims: (path) => /(?:^|\/)Jenkinsfile[^/]*$/.test(path) && !OTHER_FILES.test(path),
  read: (source) => [new JenkinsfileReader(source).read()],
};

/** A block that we are inside, and what it sets for its steps. */
interface Scope {
  call?: Call;
  job: Job;
  variables: Variable[];
  folder: string;
}

class JenkinsfileReader {
  private readonly calls: CallReader;
  private readonly pipeline: Pipeline;
  private readonly outermost: Scope;
  private readonly scopes: Scope[] = [];
  private readonly seen = new Set<string>();
  private readonly builtImages = new Set<string>();
  private declarative: Place | undefined;

  constructor(private readonly source: Source) {
    this.calls = new CallReader(source, tokenizeGroovy(source));
    const job = newJob("pipeline", { source, offset: 0 }, { isTemplate: true });
    this.outermost = { job, variables: [], folder: "" };
    this.pipeline = newPipeline(PLATFORM, source, { jobs: [job] });
  }

  read(): Pipeline {
    const { pipeline, seen } = this;
    for (const index of this.calls.tokens.keys()) {
      while ((this.scopes.at(-1)?.call?.last ?? index) < index) this.scopes.pop();
      this.readAssignment(index);
      const call = this.calls.callAt(index);
      if (call) this.readCall(call, this.scopes.at(-1) ?? this.outermost);
    }
    for (const job of pipeline.jobs) job.images = job.images.filter(({ text }) => !this.builtImages.has(text));
    pipeline.untimed = seen.has("timeout") ? undefined : this.declarative;
    pipeline.handlesFailure =
      FAILURE_BLOCKS.some((name) => seen.has(name)) ||
      (seen.has("always") && /mail|slack|notif/i.test(this.source.text));
    return pipeline;
  }

  private isInside(name: string): boolean {
    return this.scopes.some(({ call }) => call?.name === name);
  }

  private readCall(call: Call, scope: Scope): void {
    const { calls, pipeline } = this;
    const at = { source: this.source, offset: call.token.start };
    const inner: Scope = { ...scope, call };
    const shell = SHELLS.get(call.name);
    this.seen.add(call.name);
    if (shell) {
      const body = calls.argument(call, "script");
      const { variables, folder } = scope;
      const isCaptured = calls.tokens
        .slice(call.argumentsFrom, call.argumentsTo)
        .some(({ text }) => text === "returnStdout");
      if (body)
        scope.job.steps.push(newStep(at, { script: new Script(body, PLATFORM, shell), variables, folder, isCaptured }));
    } else if (call.name === "stage") {
      inner.job = this.addStage(call, at, scope.job);
      // The oldest syntax has no block: the stage lasts until the next one.
      if (!call.hasBlock) scope.job = inner.job;
    } else if (call.name === "pipeline" && call.hasBlock) this.declarative ??= at;
    else if (call.name === "input") for (const { job } of [...this.scopes, scope]) job.isGated = true;
    else if (call.name === "dir")
      inner.folder = `${scope.folder || "."}/${calls.argument(call, "path")?.text ?? "$unknown"}`;
    else if (call.name === "withCredentials" || call.name === "withEnv")
      inner.variables = [...scope.variables, ...this.bindingsOf(call)];
    else if (call.name === "cron") pipeline.triggers.push({ name: "schedule", at });
    else if (call.name === "Library" || call.name === "library") this.addLibraries(call);
    else if (FREE_TEXT_PARAMETERS.includes(call.name) || /^(?:booleanParam|choice)$/.test(call.name))
      this.addParameter(call, at);
    else this.addImage(call, scope.job);
    if (call.hasBlock) this.scopes.push(inner);
  }

  private addStage(call: Call, at: Place, parent: Job): Job {
    const job = newJob(this.calls.argument(call, "name")?.text ?? "stage", at, {
      variables: [...parent.variables],
      images: [...parent.images],
      isGated: this.seen.has("input"),
    });
    this.pipeline.jobs.push(job);
    return job;
  }

  private addImage(call: Call, job: Job): void {
    const image =
      ["image", "docker", "build", "withDockerContainer"].includes(call.name) && this.calls.argument(call, "image");
    if (!image) return;
    if (call.name === "build") this.builtImages.add(image.text);
    else if (call.receiver === "docker" || call.name === "withDockerContainer" || this.isInside("agent"))
      job.images.push(image);
  }

  private addLibraries(call: Call): void {
    const libraries =
      call.name === "Library" ? this.calls.strings(call) : [this.calls.argument(call, "identifier") ?? []].flat();
    for (const library of libraries) {
      const [name = "", version = ""] = library.text.split("@");
      this.pipeline.includes.push({ kind: "library", name, version, at: library });
    }
  }

  /** A parameter is kept as the variable `params.NAME`, whose value is its kind. */
  private addParameter(call: Call, at: Place): void {
    const name = this.calls.argument(call, "name")?.text;
    const value = FREE_TEXT_PARAMETERS.includes(call.name) ? "text" : "fixed";
    if (name) this.pipeline.variables.push({ name: `params.${name}`, value, at });
  }

  private bindingsOf(call: Call): Variable[] {
    if (call.name === "withEnv") {
      return this.calls
        .strings(call)
        .map((at) => ({ name: at.text.replace(/=.*/s, ""), value: at.text.replace(/^[^=]*=/, ""), at }));
    }
    const { tokens } = this.calls;
    const bindings: Variable[] = [];
    let kind = "";
    for (let index = call.argumentsFrom; index < call.argumentsTo; index++) {
      const [key, value] = [tokens[index], tokens[index + 2]];
      if (key?.text === "$class") kind = value?.text ?? "";
      else if (key?.kind === "name" && this.calls.isSymbol(index + 1, "(")) kind = key.text;
      // A file binding holds a path, which is no secret.
      if (!key || value?.kind !== "string" || !SECRET_BINDING.test(key.text) || /^(?:file|zip)/i.test(kind)) continue;
      bindings.push({
        name: value.text,
        value: "",
        at: { source: this.source, offset: value.start },
        isCredential: true,
      });
    }
    return bindings;
  }

  /** `NAME = "text"` or `NAME = credentials(…)`, in `environment` or in a script. */
  private readAssignment(index: number): void {
    const { calls } = this;
    const token = calls.tokens[index];
    if (token?.kind !== "name" || !calls.isSymbol(index + 1, "=") || calls.isSymbol(index + 2, "=~")) return;
    const isCredential = calls.callAt(index + 2)?.name === "credentials";
    const value = isCredential ? "" : calls.value(index + 2, calls.endOf(index + 2, ",;"))?.text;
    if (value === undefined) return;
    const { job } = this.scopes.at(-1) ?? this.outermost;
    const owner = this.isInside("environment") && !job.isTemplate ? job : this.pipeline;
    owner.variables.push({ name: token.text, value, at: { source: this.source, offset: token.start }, isCredential });
  }
}
