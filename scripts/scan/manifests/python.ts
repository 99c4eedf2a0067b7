import { splitLines } from "../../core/lines.ts";
import { asRecord, asString, asStrings, dig } from "../../core/values.ts";
import {
  type DeclaredEntry,
  type Dependency,
  dependencyTable,
  identityOf,
  type Manifest,
  type ManifestReader,
  stringTable,
} from "./manifest.ts";

const DEV_GROUP =
  /(?:^|[^a-z])(?:dev|develop|development|tests?|testing|lint|linting|docs?|typing|types|ci|qa|local)(?:[^a-z]|$)/i;

/** PEP 503. */
export const normalisePythonName = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, "-");

/** PEP 508 lines. Options, paths and bare URLs name no package. */
function requirements(lines: readonly string[], dev: boolean): Dependency[] {
  return lines.flatMap((line) => {
    const [, name, range] =
      /^\s*([A-Za-z0-9][\w.-]*)\s*(?:\[[^\]]*\])?\s*(?:\(?([<>=!~][^;#)\\]*)|@|;|#|$)/.exec(line) ?? [];
    return name ? [{ name: normalisePythonName(name), version: range?.replace(/\s--.*/, "").trim() ?? null, dev }] : [];
  });
}

const packageTable = (table: unknown, dev: boolean): Dependency[] =>
  dependencyTable(table, dev)
    .filter(({ name }) => name !== "python")
    .map((dependency) => ({ ...dependency, name: normalisePythonName(dependency.name) }));

const programs = (table: unknown): DeclaredEntry[] =>
  Object.entries(stringTable(table)).map(([name, target]) => ({ kind: "cli", name, target }));

const needs = (python: string | null | undefined): Partial<Manifest> => (python ? { runtimes: { python } } : {});

export const pyproject: ManifestReader = {
  ecosystem: "python",
  files: /(?:^|\/)pyproject\.toml$/,
  read(path, tree) {
    const data = tree.data(path);
    const project = asRecord(data.project);
    const poetry = asRecord(dig(data, "tool", "poetry"));
    const extras = Object.entries(asRecord(project["optional-dependencies"]));
    // With `dynamic = ["dependencies"]`, a Hatch metadata hook holds the list.
    const hatchHooks = Object.values(asRecord(dig(data, "tool", "hatch", "metadata", "hooks")));
    const groups = [
      ...Object.values(asRecord(data["dependency-groups"])),
      ...Object.values(asRecord(dig(data, "tool", "pdm", "dev-dependencies"))),
      dig(data, "tool", "uv", "dev-dependencies"),
      dig(data, "tool", "rye", "dev-dependencies"),
    ];
    return {
      ...identityOf({ ...poetry, ...project }),
      dependencies: [
        ...requirements(asStrings(project.dependencies), false),
        ...requirements(
          hatchHooks.flatMap((hook) => asStrings(dig(hook, "dependencies"))),
          false,
        ),
        ...packageTable(poetry.dependencies, false),
        ...extras.flatMap(([extra, lines]) => requirements(asStrings(lines), DEV_GROUP.test(extra))),
        ...requirements(groups.flatMap(asStrings), true),
        ...packageTable(poetry["dev-dependencies"], true),
        ...Object.values(asRecord(poetry.group)).flatMap((group) => packageTable(dig(group, "dependencies"), true)),
      ],
      entries: [project.scripts, project["gui-scripts"], poetry.scripts].flatMap(programs),
      ...needs(asString(project["requires-python"]) ?? asString(dig(poetry, "dependencies", "python"))),
    };
  },
};

export const requirementsFile: ManifestReader = {
  ecosystem: "python",
  files: /(?:^|\/)(?:(?:[\w.]+[-_])?requirements[^/]*|requirements\/[^/]+)\.txt$/,
  read(path, tree) {
    const isForDevelopment = DEV_GROUP.test(path.split("/").slice(-2).join("/"));
    return { dependencies: requirements(splitLines(tree.text(path)), isForDevelopment) };
  },
};

export const pipfile: ManifestReader = {
  ecosystem: "python",
  files: /(?:^|\/)Pipfile$/,
  read(path, tree) {
    const data = tree.data(path);
    return {
      dependencies: [...packageTable(data.packages, false), ...packageTable(data["dev-packages"], true)],
      ...needs(asString(dig(data, "requires", "python_version"))),
    };
  },
};

/** setup.py is a program, so only the literal arguments of its `setup()` call are read. */
export const setupScript: ManifestReader = {
  ecosystem: "python",
  files: /(?:^|\/)setup\.py$/,
  read(path, tree) {
    const text = tree.text(path).replace(/^\s*#.*/gm, "");
    const start = text.search(/(?<!def )\bsetup\(/);
    if (start < 0 || !/\b(?:setuptools|distutils)\b/.test(text)) return null;
    const call = text.slice(start);
    const literal = (key: string): string | undefined =>
      new RegExp(`\\b${key}\\s*=\\s*(["'])(.*?)\\1\\s*[,)\\n]`).exec(call)?.[2];
    const list = (key: string): string[] => {
      const items = new RegExp(`\\b${key}["']?\\s*[=:]\\s*\\[((?:"[^"]*"|'[^']*'|[^\\]"'])*)\\]`).exec(call)?.[1] ?? "";
      return [...items.matchAll(/(["'])(.*?)\1/g)].map((match) => match[2] ?? "");
    };
    return {
      ...identityOf(
        Object.fromEntries(["name", "version", "description", "license"].map((key) => [key, literal(key)])),
      ),
      dependencies: [...requirements(list("install_requires"), false), ...requirements(list("tests_require"), true)],
      entries: consoleScripts(list("console_scripts")),
      ...needs(literal("python_requires")),
    };
  },
};

function consoleScripts(lines: readonly string[]): DeclaredEntry[] {
  return programs(Object.fromEntries(lines.map((line) => line.split("=").map((part) => part.trim()))));
}

export const setupConfig: ManifestReader = {
  ecosystem: "python",
  files: /(?:^|\/)setup\.cfg$/,
  read(path, tree) {
    const sections = tree
      .text(path)
      .replaceAll("\r", "")
      .split(/^(?=\[)/m);
    const value = (section: string, key: string): string | undefined => {
      const body = sections.find((text) => text.startsWith(`[${section}]`)) ?? "";
      const found = new RegExp(`^${key}\\s*[=:](.*(?:\\n[ \\t].*)*)`, "m").exec(body)?.[1]?.trim();
      return /^(?:attr|file):/.test(found ?? "") ? undefined : found;
    };
    if (!value("metadata", "name")) return null;
    const identity = ["name", "version", "description", "license"].map((key) => [key, value("metadata", key)]);
    return {
      ...identityOf(Object.fromEntries(identity)),
      dependencies: requirements(splitLines(value("options", "install_requires") ?? ""), false),
      entries: consoleScripts(splitLines(value("options.entry_points", "console_scripts") ?? "")),
      ...needs(value("options", "python_requires")),
    };
  },
};
