// Puts a GitLab configuration together: includes, then `extends`, then `!reference`.
import picomatch from "picomatch";
import { CI_LIMITS } from "../../../core/limits/ci-audit.ts";
import { joinPath } from "../../../core/paths.ts";
import type { ProjectFiles } from "../../files.ts";
import type { Pipeline } from "../../model.ts";
import {
  get,
  itemsAt,
  type MaybeNode,
  type Node,
  type Pair,
  pairOf,
  pairsOf,
  scalarAt,
  scalarsAt,
  textAt,
} from "../../yaml/nodes.ts";
import { ExpansionBudget, pullIn } from "../reader.ts";

export class Configuration {
  /** The top-level keys of every file, merged. */
  readonly entries = new Map<string, Pair>();
  /** Some include could not be read, so a name that we lack may still exist. */
  isOpen = false;
  /** The keys that `extends` or `!reference` has reached. */
  readonly used = new Set<string>();
  private readonly resolved = new Map<string, Node>();
  private readonly budget = new ExpansionBudget();
  private readonly loaded = new Set<Node>();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly files: ProjectFiles,
  ) {}

  /** Reads what `include` names, and the includes of those. */
  include(includes: readonly Node[], depth = 0): void {
    for (const include of includes) {
      const local = scalarAt(include, "local") ?? scalarAt(include);
      if (local && !/^https?:/.test(local.text)) {
        for (const path of this.pathsOf(local.text)) this.load(pullIn(this.pipeline, path, this.files), depth + 1);
      } else this.addOutside(include);
    }
  }

  load(document: MaybeNode, depth = 0): void {
    if (!document) this.isOpen = true;
    if (!document || this.loaded.has(document)) return;
    this.budget.spend(depth);
    this.loaded.add(document);
    this.include(itemsAt(document, "include"), depth);
    // Within a file a repeated key replaces the earlier one. Across files they merge.
    for (const pair of new Map(pairsOf(document).map((each) => [each.key.text, each])).values()) {
      const earlier = this.entries.get(pair.key.text);
      this.entries.set(pair.key.text, earlier ? { key: pair.key, value: this.merge(earlier.value, pair.value) } : pair);
      if (pair.key.text.includes("$[[")) this.isOpen = true;
    }
  }

  private pathsOf(written: string): string[] {
    const path = joinPath(written.replace(/^\/+/, ""));
    if (path.includes("$")) {
      this.isOpen = true;
      this.files.notes.add(`The include ${written} was not read: its path holds a variable.`);
      return [];
    }
    if (!path.includes("*")) return [path];
    // GitLab's `a/**.yml` reaches into folders, and its `a/**/*.yml` only into folders.
    const glob = path.replace(/\*\*\//g, "*/**/").replace(/\*\*(?!\/)/g, "**/*");
    const matches = picomatch(glob, { dot: true });
    return this.files.paths.filter((candidate) => matches(candidate));
  }

  private addOutside(include: Node): void {
    const project = scalarAt(include, "project");
    const component = scalarAt(include, "component");
    const remote = scalarAt(include, "remote") ?? scalarAt(include);
    const { includes } = this.pipeline;
    if (project) includes.push({ kind: "project", name: project.text, version: textAt(include, "ref"), at: project });
    if (remote) includes.push({ kind: "remote", name: remote.text, version: textAt(include, "integrity"), at: remote });
    if (component) {
      const [name = "", version = ""] = component.text.split("@");
      includes.push({ kind: "component", name, version, at: component });
    }
    this.isOpen = true;
    this.files.notes.add(`${include.source.path} includes files from outside the repository, which were not read.`);
  }

  /** Maps merge key by key. Anything else replaces, and a null removes. */
  private merge(base: Node, over: Node): Node {
    if (base.kind !== "mapping" || over.kind !== "mapping") return over;
    this.budget.spend(0, 1 + Math.floor((base.pairs.length + over.pairs.length) / 20));
    const pairs = new Map(base.pairs.map((pair) => [pair.key.text, pair]));
    for (const pair of over.pairs) {
      const earlier = pairs.get(pair.key.text);
      pairs.set(pair.key.text, earlier ? { key: pair.key, value: this.merge(earlier.value, pair.value) } : pair);
    }
    return { ...over, pairs: [...pairs.values()] };
  }

  /** A top-level key with all that it extends. */
  extended(name: string, chain: readonly string[] = []): Node | undefined {
    const own = this.entries.get(name)?.value;
    if (!own || chain.includes(name) || chain.length > CI_LIMITS.extendsLevels) return undefined;
    let result = this.resolved.get(name);
    if (!result) {
      const parents = scalarsAt(own, "extends").flatMap(({ text }) => {
        this.used.add(text);
        return this.extended(text, [...chain, name]) ?? [];
      });
      result = [...parents, own].reduce((base, over) => this.merge(base, over));
      this.resolved.set(name, result);
    }
    return result;
  }

  /** False if it extends, at any depth, something that we could not read. */
  isFullyKnown(name: string): boolean {
    const names = new Set([name]);
    for (const each of names) {
      if (!this.entries.has(each)) return false;
      for (const { text } of scalarsAt(this.entries.get(each)?.value, "extends")) names.add(text);
    }
    return true;
  }

  /** The node with each `!reference` in it replaced. One that leads nowhere stays. */
  dereference(node: Node, trail: readonly Node[] = []): Node {
    if (node.kind === "scalar") return node;
    this.budget.spend(trail.length, trail.length > 0 && node.kind === "list" ? node.items.length : 0);
    if (node.kind === "mapping") {
      this.budget.spend(0, trail.length > 0 ? node.pairs.length : 0);
      return { ...node, pairs: node.pairs.map(({ key, value }) => ({ key, value: this.dereference(value, trail) })) };
    }
    if (!node.isReference) return { ...node, items: node.items.map((item) => this.dereference(item, trail)) };
    const [name = "", ...keys] = node.items.map((item) => textAt(item));
    this.used.add(name);
    const target = trail.includes(node) ? undefined : get(this.extended(name), ...keys);
    return target ? this.dereference(target, [...trail, node]) : node;
  }

  /** A job with what it inherits from `default:` and from the older top-level keys. */
  withDefaults(job: Node): Node {
    if (job.kind !== "mapping" || textAt(job, "inherit", "default") === "false") return job;
    const only = get(job, "inherit", "default")?.kind === "list" ? scalarsAt(job, "inherit", "default") : undefined;
    const older = ["image", "services", "cache", "before_script", "after_script"].flatMap(
      (key) => this.entries.get(key) ?? [],
    );
    const inherited = [...older, ...pairsOf(this.entries.get("default")?.value)].filter(
      ({ key }) => !pairOf(job, key.text) && (only?.some(({ text }) => text === key.text) ?? true),
    );
    return { ...job, pairs: [...inherited, ...job.pairs] };
  }
}
