import type { Manifest } from "../../../scan/manifests/manifest.ts";
import type { ProjectTree } from "../../../scan/project-tree.ts";

export const PURPOSES = ["install", "test", "lint", "typecheck", "format", "build", "dev"] as const;
export type Purpose = (typeof PURPOSES)[number];

export const PURPOSE_TITLES: Record<Purpose, string> = {
  install: "Install",
  test: "Test",
  lint: "Lint",
  typecheck: "Type-check",
  format: "Format",
  build: "Build",
  dev: "Run",
};

/** Command lines as they are typed in the folder. */
export type Commands = Partial<Record<Purpose, string | false | undefined>>;

/** One folder of one ecosystem. */
export interface Toolchain {
  folder: string;
  tree: ProjectTree;
  manifests: Manifest[];
  /** A file of that name lies in the folder. */
  has(...names: string[]): boolean;
  /** The folder, or a workspace above it, depends on the package. */
  uses(...names: string[]): boolean;
  /** A file of that name lies in the folder or above it. */
  inherits(...names: string[]): boolean;
  /** A pipeline, task file, hook or contributors' guide names the tool. That a toolchain ships one does not mean it is used. */
  runs(tool: RegExp): boolean;
}

/** The names that scripts and targets go by, best first. */
const USUAL_NAMES: Record<Purpose, string> = {
  install: "setup bootstrap deps",
  test: "test tests test:unit test-unit unit test:ci test:run",
  lint: "lint lint:check check:lint lint:ci eslint lint:js lint:all linting",
  typecheck: "typecheck type-check check-types check:types check:type lint:types test:types types:check tsc mypy",
  format: "format fmt format:write format:fix prettier prettify",
  build: "build compile",
  dev: "dev start serve run watch",
};

export function usualName(purpose: Purpose, names: readonly string[]): string | undefined {
  return USUAL_NAMES[purpose].split(" ").find((name) => names.includes(name));
}

export function commandsByName(names: readonly string[], typed: (name: string) => string): Commands {
  const found = PURPOSES.map((purpose) => [purpose, usualName(purpose, names)] as const);
  return Object.fromEntries(found.flatMap(([purpose, name]) => (name ? [[purpose, typed(name)]] : [])));
}
