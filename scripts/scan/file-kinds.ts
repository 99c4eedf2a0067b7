// What a path alone says about a file.

import { groupBy } from "../core/collections.ts";
import { nameOf, parentOf, stemOf } from "../core/paths.ts";
import type { Role } from "./types.ts";

const LOCK_FILE =
  /^(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|bun\.lockb|go\.(?:work\.)?sum|packages\.lock\.json|Package\.resolved|\.terraform\.lock\.hcl|.+\.lock|.+\.lockfile)$/;
const PRIVATE_KEY = /^id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?$|\.(?:pem|key|p8|p12|pfx|ppk|jks|keystore)$/i;
const FIXTURE_FOLDER =
  /(?:^|\/)(?:_*(?:test[-_]?)?fixtures?_*|test[-_]?data|__snapshots__|__mocks__|snapshots|test[-_]?(?:cases|files|projects|apps)|tests?\/(?:resources|repos|projects|test[-_]?repos?))\//i;
const TEST_FOLDER =
  /(?:^|\/)(?:tests?|__tests__|spec|e2e|cypress|integration[-_]?tests?|test[-_]?(?:utils|helpers|support)|testFixtures|[\w.]+\.\w*Tests?)\//;
const TEST_FILE =
  /[._-](?:test|spec|e2e|test-d|cy)\.[a-z]+$|^test_.*\.(?:py|rb)$|^(?:conftest\.py|tests?\.(?:py|rs))$|[a-z0-9](?:Tests?|IT)\.(?:java|kt|cs|php)$/;
const GENERATED_FILE =
  /\.(?:pb|pb\.gw|gen|generated|g|designer)\.[a-z]+$|_pb2(?:_grpc)?\.pyi?$|(?:^|\/)__generated__\//i;
const DOCS_FILE =
  /\.(?:md|mdx|mdc|markdown|rst|adoc)$|^(?:readme|licen[cs]e|notice|authors|changelog|changes|copying|contributors)(?:[-_.](?:txt|mit|apache))?$/i;
const CONFIG_FILE =
  /\.(?:json[c5]?|ya?ml|toml|ini|cfg|conf|properties|xml|[cfv][sb]proj|props|targets|slnx?|gradle|gradle\.kts|gemspec|mod|work|tf|tfvars)$|[.-](?:config|conf)\.[cm]?[jt]s$|^\.|^(?:Dockerfile|Makefile|GNUmakefile|[Jj]ustfile|Jenkinsfile|Gemfile|Rakefile|Procfile|Pipfile|CODEOWNERS|BUILD|WORKSPACE|setup\.py$|noxfile\.py$|requirements.*\.txt$)/;

export const isLockFile = (path: string): boolean => LOCK_FILE.test(nameOf(path));

export const isMinified = (path: string): boolean => /\.(?:min\.js|min\.css|map)$/i.test(path);

/** Written by the build tool, to fetch itself. */
export const isBuildWrapper = (path: string): boolean => /^(?:mvnw|gradlew)(?:\.(?:cmd|bat))?$/.test(nameOf(path));

export const isVendored = (path: string): boolean => /(?:^|\/)(?:node_modules|vendor)\//.test(path);

export const isFixture = (path: string): boolean => FIXTURE_FOLDER.test(path);

/** Code that shows how to use the project, or that it copies out, and so says little about the project itself. */
export const isExample = (path: string): boolean =>
  /(?:^|\/)(?:_?examples?|samples?|demos?|playgrounds?|docs_src|benchmarks?|templates?|template-[\w-]+)\//i.test(
    // Java packages are often named `com.example` or `org.samples`.
    path.replace(/src\/\w+\/(?:java|kotlin)\/.*/, ""),
  );

/** Beside the product: examples, the documentation's own site, and end-to-end rigs. */
export const isSideCode = (path: string): boolean =>
  isExample(path) || /^(?:docs?|e2e)\/|(?:^|\/)examples?\.\w+$/.test(path);

/** Code that builds or maintains the project. */
export const isChore = (path: string): boolean =>
  /^\/?(?:(?:packages|apps|crates)\/[^/]+\/)?(?:scripts?|tools|hack)\/|(?:^|\/)(?:\.[^/]+\/|build\.rs$)/.test(path);

/** CSS with a Sass or Less source of its name: beside it, or in a source folder where the CSS is in an output folder. */
export function compiledStylesheets(paths: readonly string[]): Set<string> {
  const sources = paths.filter((path) => /\.(?:s[ac]ss|less)$/.test(path));
  const byStem = groupBy(sources, stemOf);
  const isBuiltFrom = (css: string, source: string): boolean =>
    parentOf(css) === parentOf(source) ||
    (/(?:^|\/)(?:css|dist|build|public|static)\//.test(css) && /(?:^|\/)_?(?:s[ac]ss|less)\//.test(source));
  return new Set(
    paths.filter(
      (path) => path.endsWith(".css") && byStem.get(stemOf(path))?.some((source) => isBuiltFrom(path, source)),
    ),
  );
}

export const isEnvTemplate = (path: string): boolean => /^\.env\..*(?:example|sample|template)/i.test(nameOf(path));

export function isSecretFile(path: string): boolean {
  const name = nameOf(path);
  return (/^\.env(?:\.|$)/i.test(name) && !isEnvTemplate(name)) || PRIVATE_KEY.test(name);
}

/** `isCode` says that the file is in a programming language; `readsAsGenerated`, that its text shows a tool made it. */
export function roleOf(path: string, isCode: boolean, readsAsGenerated = false): Role {
  const name = nameOf(path);
  if (isFixture(path) || /\.(?:snap|golden)$/.test(name)) return "fixture";
  if (readsAsGenerated || GENERATED_FILE.test(path)) return "generated";
  if (DOCS_FILE.test(name)) return "docs";
  if (TEST_FOLDER.test(path) || (isCode && TEST_FILE.test(name))) return "test";
  if (CONFIG_FILE.test(name)) return "config";
  if (isCode) return "source";
  return /(?:^|\/)docs?\/|\.txt$/.test(path) ? "docs" : "config";
}
