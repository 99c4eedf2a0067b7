import { basename } from "node:path";
import { compareText, groupBy, sum, unique, uniqueBy } from "../../core/collections.ts";
import { isUnder } from "../../core/paths.ts";
import { compiledStylesheets, isBuildWrapper, isFixture, isSideCode } from "../file-kinds.ts";
import { languageById } from "../languages/catalog.ts";
import type { Dependency, Manifest } from "../manifests/manifest.ts";
import { packageManagerOf } from "../manifests/package-manager.ts";
import type { ResolveContext } from "../resolve/resolver.ts";
import type { FileFacts } from "../types.ts";
import { type EntryPoint, findEntryPoints } from "./entry-points.ts";
import { FRAMEWORKS, TEST_FRAMEWORKS } from "./known-packages.ts";
import { licenceOnFile } from "./licence.ts";

export const CI_SYSTEMS: Record<string, RegExp> = {
  "GitHub Actions": /^\.github\/workflows\/[^/]+\.ya?ml$/,
  "GitLab CI": /^\.gitlab-ci\.ya?ml$/,
  CircleCI: /^\.circleci\/config\.ya?ml$/,
  "Azure Pipelines": /^\.?azure-pipelines[^/]*\.ya?ml$/,
  Jenkins: /^Jenkinsfile/,
  "Bitbucket Pipelines": /^bitbucket-pipelines\.ya?ml$/,
  "Travis CI": /^\.travis\.yml$/,
  Buildkite: /^\.buildkite\/[^/]+\.ya?ml$/,
  AppVeyor: /^\.?appveyor\.yml$/,
};

export interface LanguageShare {
  language: string;
  files: number;
  lines: number;
  tokens: number;
  /** Of the tokens in code, from 0 to 1. Fixtures and generated files are left out. */
  share: number;
}

export interface ProjectFacts {
  name: string;
  version: string | null;
  description: string | null;
  license: string | null;
  languages: LanguageShare[];
  frameworks: string[];
  /** That of the main ecosystem; `package_managers` has all. */
  package_manager: string | null;
  package_managers: string[];
  dependencies: { runtime: string[]; dev: string[] };
  entry_points: EntryPoint[];
  ci_systems: string[];
  tests: { files: number; frameworks: string[] };
  docker: string[];
}

const ECOSYSTEM_LANGUAGES: Record<string, string> = {
  npm: "typescript javascript vue svelte astro",
  python: "python jupyter",
  cargo: "rust",
  go: "go",
  maven: "java kotlin scala",
  gradle: "java kotlin groovy",
  nuget: "csharp fsharp",
  ruby: "ruby",
  composer: "php",
};

const MARKUP = new Set(["html", "css"]);
const LEAST_LEADING_SHARE = 0.05;

function languageShares(files: readonly FileFacts[]): LanguageShare[] {
  const code = files.filter(
    ({ language, role }) => languageById(language)?.isCode && role !== "fixture" && role !== "generated",
  );
  const total = sum(code, ({ tokens }) => tokens) || 1;
  const shares = [...groupBy(code, ({ language }) => language ?? "")]
    .map(([language, group]) => {
      const tokens = sum(group, (file) => file.tokens);
      const share = Math.round((tokens / total) * 1000) / 1000;
      return { language, files: group.length, lines: sum(group, ({ lines }) => lines), tokens, share };
    })
    .sort((a, b) => b.tokens - a.tokens || compareText(a.language, b.language));
  // Pages and styles are wordy, so they lead only where there is hardly a program.
  const lead = shares.find(({ language, share }) => !MARKUP.has(language) && share >= LEAST_LEADING_SHARE);
  return lead ? [lead, ...shares.filter((other) => other !== lead)] : shares;
}

const LEAST_OWN_SHARE = 0.02;

/** It holds next to none of the code, like the package.json that a C# library keeps for a test tool. */
export function isMinorEcosystem(ecosystem: string, languages: readonly LanguageShare[]): boolean {
  const own = ECOSYSTEM_LANGUAGES[ecosystem]?.split(" ");
  return (
    languages.length > 0 &&
    sum(languages, ({ language, share }) => (own?.includes(language) ? share : 0)) < LEAST_OWN_SHARE
  );
}

/** The folder's own manifests, with the ecosystem that holds the most code first. */
export function manifestsIn(
  folder: string,
  manifests: readonly Manifest[],
  languages: readonly LanguageShare[],
): Manifest[] {
  const weight = ({ ecosystem }: Manifest): number => {
    const own = ECOSYSTEM_LANGUAGES[ecosystem]?.split(" ");
    return sum(languages, ({ language, tokens }) => (own?.includes(language) ? tokens : 0));
  };
  return manifests.filter((manifest) => manifest.folder === folder).sort((a, b) => weight(b) - weight(a));
}

/** The facts of the project, or of one folder of it as if that were the project. */
export function projectFacts(context: ResolveContext, folder = ""): ProjectFacts {
  const { tree } = context;
  const inner = (path: string): string => path.slice(folder.length);
  const inside = [...context.files].filter(([path]) => isUnder(folder, path));
  const compiled = compiledStylesheets(inside.map(([path]) => path));
  const files = inside.filter(([path]) => !compiled.has(path) && !isBuildWrapper(path)).map(([, facts]) => facts);
  const manifests = context.manifests.filter(({ path }) => isUnder(folder, path) && !isSideCode(inner(path)));
  const languages = languageShares(files);
  const atTop = manifestsIn(folder, manifests, languages);
  const main = atTop.find(({ name }) => name) ?? atTop[0];
  const stated = (key: "version" | "description" | "license"): string | null =>
    [main, ...atTop].find((manifest) => manifest?.[key] && manifest.ecosystem === main?.ecosystem)?.[key] ?? null;

  const own = new Set(manifests.map(({ name }) => name));
  const all = manifests.flatMap(({ dependencies }) => dependencies).filter(({ name }) => !own.has(name));
  const namesOf = (dependencies: Dependency[]): string[] =>
    unique(dependencies.map(({ name }) => name)).sort(compareText);
  const runtime = namesOf(all.filter(({ dev }) => !dev));
  const runtimeNames = new Set(runtime);
  const dev = namesOf(all).filter((name) => !runtimeNames.has(name));
  const titles = (table: typeof FRAMEWORKS, names: string[]): string[] =>
    table.filter(([, matches]) => names.some(matches)).map(([title]) => title);
  const isMinor = ({ ecosystem }: Manifest): boolean => isMinorEcosystem(ecosystem, languages);
  const managers = uniqueBy([...atTop, ...manifests], ({ ecosystem }) => ecosystem)
    .sort((a, b) => Number(isMinor(a)) - Number(isMinor(b)))
    .map((manifest) => packageManagerOf(manifest.ecosystem, manifest.folder, tree).name);
  const isForTools = main?.ecosystem === "npm" && isMinor(main) && tree.data(main.path).private === true;
  // Ruby's mocha makes mocks, and runs no tests.
  const hasMochaGem = manifests.some(
    ({ ecosystem, dependencies }) => ecosystem === "ruby" && dependencies.some(({ name }) => name === "mocha"),
  );

  return {
    name: main?.name ?? basename(tree.absolute(folder)),
    version: stated("version"),
    description: isForTools ? null : stated("description"),
    // `npm init` writes ISC unasked, so the licence file knows better.
    license: (stated("license") === "ISC" ? null : stated("license")) ?? licenceOnFile(tree) ?? stated("license"),
    languages,
    // Front-end frameworks are compiled away, so projects list them under either kind.
    frameworks: titles(FRAMEWORKS, [
      ...runtime,
      ...dev.filter((name) => /svelte|^(?:nuxt|astro|electron|tailwindcss|prisma)$/.test(name)),
    ]),
    package_manager: managers[0] ?? null,
    package_managers: managers,
    dependencies: { runtime, dev },
    entry_points: findEntryPoints(context, manifests).filter(({ path }) => isUnder(folder, path)),
    ci_systems: Object.keys(CI_SYSTEMS).filter((system) => tree.paths.some((path) => CI_SYSTEMS[system]?.test(path))),
    tests: {
      files: files.filter(({ role, language }) => role === "test" && languageById(language)?.isCode).length,
      frameworks: titles(
        TEST_FRAMEWORKS,
        [...runtime, ...dev].filter((name) => name !== "mocha" || !hasMochaGem),
      ),
    },
    docker: tree
      .matching(/(?:^|\/)(?:Dockerfile[^/]*|(?:docker-)?compose(?:[.-][^/]*)?\.ya?ml)$/)
      .filter((path) => isUnder(folder, path) && !isFixture(path) && !isSideCode(inner(path))),
  };
}
