import { joinPath } from "../../core/paths.ts";
import { asRecord } from "../../core/values.ts";
import type { Repository } from "../repository/repository.ts";

/** Programs whose names cannot be told from their package's. */
const PACKAGE_OF: Record<string, string> = {
  tsc: "typescript",
  tsserver: "typescript",
  tsgo: "@typescript/native-preview",
  ng: "@angular/cli",
  nest: "@nestjs/cli",
  nuxi: "nuxt",
  changeset: "@changesets/cli",
  cdk: "aws-cdk",
  sb: "storybook",
  cz: "commitizen",
  ncu: "npm-check-updates",
  attw: "@arethetypeswrong/cli",
  depcruise: "dependency-cruiser",
  vp: "vite-plus",
  sls: "serverless",
  "run-p": "npm-run-all",
  "run-s": "npm-run-all",
  "svelte-kit": "@sveltejs/kit",
};

/** Whether a dependency may provide the program, installed or not. */
export function mayBeProgram(name: string, folders: readonly string[], repository: Repository): boolean {
  if (name.includes(":")) return false;
  const { files, tree } = repository;
  if (folders.some((folder) => files.exists(joinPath(folder, "node_modules/.bin", name)))) return true;
  const manifests = repository.manifests().filter(({ ecosystem }) => ecosystem === "npm");
  if (manifests.some(({ entries }) => entries.some((entry) => entry.kind === "cli" && entry.name === name)))
    return true;
  const locked = Object.values(asRecord(tree.data("package-lock.json").packages));
  if (locked.some((item) => Object.hasOwn(asRecord(asRecord(item).bin), name))) return true;

  // Without them, go by name: `biome` from @biomejs/biome, `playwright` from @playwright/test, `remark` from remark-cli.
  return manifests
    .flatMap(({ dependencies }) => dependencies)
    .some(({ name: dependency }) => {
      const [, scope, bare = ""] = /^(?:@([^/]+)\/)?(.*)$/.exec(dependency) ?? [];
      const isOwnName =
        bare.replace(/-(?:cli|bin|tools?)$/, "") === name && (!scope || !/^(?:test|build|dev|lint|types)$/.test(name));
      return (
        isOwnName ||
        (bare === name.replace(/-cli$/, "") && !scope) ||
        scope === name ||
        dependency.startsWith(PACKAGE_OF[name] ?? "\0")
      );
    });
}
