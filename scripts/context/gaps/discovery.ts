// The context that a project has already, and how each piece reaches an agent.

import { CONTEXT_LIMITS } from "../../core/limits/context.ts";
import { applyEdits } from "../../core/lines.ts";
import { INSTRUCTION_FILE } from "../../core/own-documents.ts";
import { parentOf } from "../../core/paths.ts";
import { asRecord } from "../../core/values.ts";
import { plural } from "../../core/wording.ts";
import { isExample, isFixture } from "../../scan/file-kinds.ts";
import { findModules } from "../../scan/modules.ts";
import type { Scan } from "../../scan/scan.ts";
import { findDocuments } from "../../verify/discover.ts";
import { layoutOf } from "../documents/splice.ts";
import { pipelineFiles } from "../facts/ci.ts";
import { routeFiles } from "../facts/routes.ts";
import { TOOL_SETTINGS } from "../facts/settings.ts";
import { skillsOf } from "../facts/skills.ts";
import type { Project } from "../project.ts";

/** Written for those who work on the project. A manual for its users says little about that. */
const FOR_CONTRIBUTORS =
  /^(?:\.github\/)?[^/]+\.md$|^\.(?:memex|context|agents?|ai)\/.*\.md$|(?:^|\/)(?:adrs?|decisions|rfcs?|internals?|contribut\w+|runbooks?|design)\/.*\.mdx?$|(?:^|\/)[^/]*(?:architecture|design|contribut|develop|convention|testing|security|deploy|releas|operations|performance|glossary|error-handling)[^/]*\.mdx?$/i;
const NOT_CONTEXT =
  /(?:^|\/)(?:change|licen[cs]e|code_of_conduct|history|third-party|release[-_]notes|pull_request_template)|(?:^|\/)(?:i18n|translations|raw|blog|skills)\//i;

/** What `scaffold` writes from templates says nothing of this project. */
const TEMPLATED = /(?:project-context(?:\/SKILL)?|active-context)\.md$|\.yaml$/;
/** Not a heading, front matter, or a line that only leads to another document. */
const PROSE_LINE = /^(?!#|@|---|\w+: |Read `)[ \t]*\S/m;

export interface Source {
  path: string;
  /** Loaded in every session, or read when needed. */
  delivery: "static" | "on-demand";
  /** Less our blocks: measured facts are not what this audit looks for. */
  text: string;
}

export function findSources(project: Project, pending: ReadonlyMap<string, string> = new Map()): Source[] {
  const { tree } = project.repository;
  const instructions = findDocuments(project.repository)
    .map(({ path }) => path)
    .filter((path) => !TEMPLATED.test(path));
  const manuals = tree
    .matching(FOR_CONTRIBUTORS)
    .filter((path) => !NOT_CONTEXT.test(path) && !isFixture(path) && !isExample(path));
  const paths = [
    ...new Set([
      ...instructions,
      ...pending.keys(),
      ...manuals.sort((a, b) => a.split("/").length - b.split("/").length),
    ]),
  ];
  const links = new Set(
    project.repository.walk.skipped.filter(({ reason }) => reason === "symlink").map(({ path }) => path),
  );
  return (
    paths
      .filter((path) => !links.has(path))
      .slice(0, CONTEXT_LIMITS.contextDocuments)
      .map((path): Source => {
        const whole = pending.get(path) ?? tree.text(path);
        const blocks = whole.includes("<!-- bearings:")
          ? (tree.attempt(path, () => layoutOf(whole, path).blocks) ?? [])
          : [];
        const text = applyEdits(
          whole,
          blocks.map(({ start, end }) => ({ start, end, text: "" })),
        );
        return { path, delivery: INSTRUCTION_FILE.test(path) ? "static" : "on-demand", text };
      })
      // A document of ours that holds no prose is no source.
      .filter(({ path, text }) => PROSE_LINE.test(text) || (!project.isOwn(path) && text !== ""))
  );
}

export interface Harness {
  primary_format: string;
  static_sources: string[];
  on_demand_sources: string[];
  toolchain: string[];
  delivery_summary: string;
}

/** Where an answer goes unless the user says otherwise. */
export function primaryFile(project: Project): string | undefined {
  const usual = [
    project.scan.config.agents_md_path,
    "CLAUDE.md",
    ".claude/CLAUDE.md",
    ".github/copilot-instructions.md",
    "GEMINI.md",
    ".cursorrules",
  ];
  return usual.find((path) => project.repository.files.exists(path.replace(/^\.\//, "")));
}

export function harnessOf(project: Project, sources: readonly Source[]): Harness {
  const { tree } = project.scan.context;
  const pathsBy = (delivery: Source["delivery"]): string[] =>
    sources.filter((source) => source.delivery === delivery).map(({ path }) => path);
  const enforcers = [
    ...pipelineFiles(tree),
    ...tree.matching(TOOL_SETTINGS),
    ...tree.matching(/^\.(?:husky|githooks)\/[^/.]+$/),
  ];
  const hooks = Object.keys(asRecord(tree.data(".claude/settings.json").hooks));
  const primary = [primaryFile(project), ...pathsBy("static")].find((path) =>
    sources.some((source) => source.path === path),
  );
  return {
    primary_format: primary ? `Markdown in ${primary}` : "none",
    static_sources: pathsBy("static"),
    on_demand_sources: pathsBy("on-demand"),
    toolchain: [
      ...Object.keys(asRecord(tree.data(".mcp.json").mcpServers)).map((name) => `MCP server: ${name}`),
      ...skillsOf(tree).map(({ name }) => `skill: ${name}`),
      ...hooks.map((event) => `hook: ${event}`),
      ...enforcers.map((path) => `enforced: ${path}`),
      ...tree.matching(/^\.(?:vscode|zed)\/settings\.json$/).map((path) => `editor: ${parentOf(path)}`),
    ],
    delivery_summary: `${plural(pathsBy("static").length, "file")} loaded in every session, ${pathsBy("on-demand").length} read on demand, and ${plural(enforcers.length + hooks.length, "automatic check")}.`,
  };
}

export function topologyOf(scan: Scan): object {
  const { languages, frameworks, entry_points } = scan.project();
  const kinds = new Set(entry_points.map(({ kind }) => kind));
  const isService = routeFiles(scan).length > 0;
  const single = isService
    ? "service"
    : kinds.has("cli")
      ? "command-line tool"
      : kinds.has("library")
        ? "library"
        : "application";
  return {
    type: scan.monorepo().is_monorepo ? "monorepo" : single,
    languages: languages.slice(0, 3).map(({ language }) => language),
    frameworks,
    modules: findModules(scan)
      .sort((a, b) => b.tokens - a.tokens)
      .map(({ path, files }) => ({ path: path || ".", files: files.length })),
    integration_surface: scan
      .sections()
      .filter(({ weak }) => !weak)
      .map(({ name }) => name),
    entry_points: entry_points.slice(0, 10).map(({ path }) => path),
  };
}
