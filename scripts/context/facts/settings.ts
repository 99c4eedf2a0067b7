// Where the program, and the tools that check it, are configured.

import { nameOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { isSideCode } from "../../scan/file-kinds.ts";
import type { ProjectTree } from "../../scan/project-tree.ts";
import type { Scan } from "../../scan/scan.ts";

export const TOOL_SETTINGS =
  /^(?:\.(?:eslintrc|prettierrc|editorconfig|golangci|rubocop|ruff|flake8|pylintrc|pre-commit-config|oxlintrc|oxfmtrc|rustfmt|clippy|php-cs-fixer|clang-format|clang-tidy|globalconfig)[^/]*|(?:eslint|prettier|oxlint|commitlint)\.config\.\w+|biome\.jsonc?|(?:ruff|rustfmt|clippy)\.toml|(?:phpstan\.neon|phpcs\.xml|psalm\.xml)[^/]*|(?:pint|stylecop)\.json|lefthook\.yml|(?:[^/]+\/){0,2}(?:[\w-]*checkstyle\.xml|detekt\.yml))$/;

/** Tools that are set up inside a build file, with no file of their own. */
const EMBEDDED_TOOLS: [file: RegExp, tools: Record<string, RegExp>][] = [
  [
    /^(?:pom\.xml|build\.gradle(?:\.kts)?)$/,
    {
      Checkstyle: /maven-checkstyle-plugin|\bid\W+checkstyle\b|^\s*checkstyle\b/m,
      "spring-javaformat": /io\.spring\.javaformat/,
      Spotless: /com\.diffplug\.spotless/,
      SpotBugs: /com\.github\.spotbugs/,
      PMD: /maven-pmd-plugin|\bid\W+pmd\b/,
      "Error Prone": /\berror_prone_core\b/,
      detekt: /\.detekt\b/,
      ktlint: /\.ktlint\b/,
    },
  ],
  [
    /^pyproject\.toml$/,
    { Ruff: /^\[tool\.ruff\b/m, Black: /^\[tool\.black\b/m, mypy: /^\[tool\.mypy\b/m, Pyright: /^\[tool\.pyright\b/m },
  ],
  [/^Cargo\.toml$/, { Clippy: /^\[(?:workspace\.)?lints\.clippy\b/m }],
];

export function embeddedTools(tree: ProjectTree): { tool: string; file: string }[] {
  return EMBEDDED_TOOLS.flatMap(([files, tools]) => {
    const paths = tree.matching(files);
    return Object.entries(tools).flatMap(([tool, sign]) => {
      const file = paths.find((path) => sign.test(tree.text(path)));
      return file ? [{ tool, file }] : [];
    });
  });
}

/** As Markdown. */
export function toolSettings(tree: ProjectTree): string[] {
  return [
    ...tree.matching(TOOL_SETTINGS).map(code),
    ...embeddedTools(tree).map(({ tool, file }) => `${tool} in ${code(file)}`),
  ];
}

/** Where frameworks look for a program's settings, at any depth. */
const APPLICATION_SETTINGS =
  /(?:^|\/)(?:src\/main\/resources\/(?:config\/)?(?:application|bootstrap)[\w-]*\.(?:properties|ya?ml|conf)|appsettings(?:\.\w+)?\.json|settings\.py)$/;
const BUILD_SETTINGS = /^(?:settings\.gradle|gradle\.properties|nuget\.config)|\.DotSettings$/i;

/** The program's own settings, then what lies at the root and is not a manifest, for Docker, or about style. */
export function configFiles(scan: Scan): string[] {
  const { files, context } = scan;
  const others = new Set([...context.manifests.map(({ path }) => path), ...scan.project().docker]);
  const application = files
    .filter(({ path, role }) => role !== "test" && role !== "fixture" && APPLICATION_SETTINGS.test(path))
    .map(({ path }) => path)
    .filter(
      (path) => !isSideCode(path) && (!path.endsWith(".py") || /\bINSTALLED_APPS\b/.test(context.tree.text(path))),
    )
    .sort((a, b) => a.length - b.length);
  const atRoot = files
    .filter(({ path, role }) => role === "config" && /^(?:[^/]+|config\/[^/]+)$/.test(path) && !others.has(path))
    .map(({ path }) => path)
    .filter(
      (path) =>
        !TOOL_SETTINGS.test(path) &&
        !BUILD_SETTINGS.test(path) &&
        /config|settings|^\.env|\.(?:toml|ya?ml|ini|properties)$/.test(nameOf(path)) &&
        !/^\.(?!env)/.test(path),
    );
  return [...new Set([...application, ...atRoot])];
}
