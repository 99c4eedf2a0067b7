import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

// The build defines both. Under tsx and vitest, which run the sources, they are absent.
declare const BUILT_FROM: string | undefined;
declare const BUILT_INTO: string | undefined;

const root = typeof BUILT_FROM === "string" ? BUILT_FROM : fileURLToPath(new URL("../..", import.meta.url));

/** A file that ships with the plugin, such as a schema or a template. */
export function pluginPath(...parts: string[]): string {
  return join(root, ...parts);
}

/** A file of the build: `handlers/<name>.cjs` or `browser/<name>.js`. */
export function builtPath(...parts: string[]): string {
  const folder: string = typeof BUILT_INTO === "string" ? BUILT_INTO : readOwnJson("dist/current.json").folder;
  return join(folder, ...parts);
}

export function pluginVersion(): string {
  return readOwnJson("package.json").version;
}

/** Resolves from the plugin's own node_modules, wherever the bundle lies. */
export function packagePath(specifier: string): string {
  return createRequire(pluginPath("package.json")).resolve(specifier);
}

/** Loads a CommonJS package or bundle that stays outside the caller's bundle. */
export function requirePackage<Module>(specifier: string): Module {
  return createRequire(pluginPath("package.json"))(specifier);
}

/** Loads an ES module package that cannot be bundled, because it holds native code or WASM. */
export function importPackage<Module>(specifier: string): Promise<Module> {
  return import(/* @vite-ignore */ pathToFileURL(packagePath(specifier)).href);
}

function readOwnJson(path: string): { folder: string; version: string } {
  return JSON.parse(readFileSync(pluginPath(path), "utf8"));
}

/** Differs between any two builds, so that a cache never outlives the code that filled it. */
export function buildId(): string {
  return typeof BUILT_INTO === "string" ? BUILT_INTO : `source-${process.pid}`;
}
