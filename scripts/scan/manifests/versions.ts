// The versions that a project declares for its runtimes.

import { splitLines } from "../../core/lines.ts";
import { nameOf } from "../../core/paths.ts";
import { asList, asRecord, asString, dig } from "../../core/values.ts";
import { isFixture } from "../file-kinds.ts";
import type { ProjectTree } from "../project-tree.ts";
import type { Manifest } from "./manifest.ts";

export interface DeclaredVersion {
  /** `node`, `python`, `go`, `pnpm` and so on. */
  tool: string;
  /** As written: one version, or a range. */
  version: string;
  file: string;
  /** A pin says what developers use; a manifest, what the project needs. */
  isPin: boolean;
}

const PIN_FILES: Record<string, string> = {
  ".nvmrc": "node",
  ".node-version": "node",
  ".python-version": "python",
  ".ruby-version": "ruby",
  ".java-version": "java",
  ".go-version": "go",
  "rust-toolchain": "rust",
};
const TOOL_ALIASES: Record<string, string> = { nodejs: "node", golang: "go" };

function pinsIn(path: string, tree: ProjectTree): [tool: string, version: unknown][] {
  const name = nameOf(path);
  const lines = (): string[] =>
    splitLines(tree.text(path))
      .map((line) => line.replace(/#.*/, "").trim())
      .filter(Boolean);
  const tool = PIN_FILES[name];
  if (tool) return lines().map((line) => [tool, line]);
  if (name === ".tool-versions") return lines().map((line) => line.split(/\s+/) as [string, string]);
  if (name === "go.mod") return [["go", /^toolchain go(\S+)/m.exec(tree.text(path))?.[1]]];
  const data = tree.data(path);
  if (name === "rust-toolchain.toml") return [["rust", dig(data, "toolchain", "channel")]];
  if (name === "global.json") return [["dotnet", dig(data, "sdk", "version")]];
  if (name !== "package.json")
    return Object.entries(asRecord(data.tools)).map(([key, value]) => [key, asList(value)[0]]);
  const [manager = "", version] = asString(data.packageManager)?.split(/[@+]/) ?? [];
  return [...Object.entries(asRecord(data.volta)), [manager, version]];
}

export function declaredVersions(tree: ProjectTree, manifests: readonly Manifest[]): DeclaredVersion[] {
  const others = [
    ".tool-versions",
    "mise.toml",
    ".mise.toml",
    "rust-toolchain.toml",
    "global.json",
    "package.json",
    "go.mod",
  ];
  const pins = tree
    .named(...Object.keys(PIN_FILES), ...others)
    .filter((file) => !isFixture(file))
    .flatMap((file) =>
      pinsIn(file, tree).flatMap(([tool, written]) => {
        const version = /^(?:[a-z]+-|v)?(\d+(?:\.\d+){0,2})/.exec(asString(written) ?? "")?.[1];
        return version ? [{ tool: TOOL_ALIASES[tool] ?? tool, version, file, isPin: true }] : [];
      }),
    );
  const needs = manifests.flatMap(({ runtimes, path }) =>
    Object.entries(runtimes).map(([tool, version = ""]) => ({ tool, version, file: path, isPin: false })),
  );
  return [...needs, ...pins];
}
