import { joinPath } from "../../../core/paths.ts";
import { packageManagerOf } from "../../../scan/manifests/package-manager.ts";
import { type Commands, commandsByName, type Toolchain } from "./command.ts";

const EXECUTORS: Record<string, string> = { npm: "npx", pnpm: "pnpm exec", yarn: "yarn", bun: "bunx" };

export function runScript(manager: string, name: string): string {
  // `bun test` is Bun's own runner, not the script.
  const isShort = /^(?:test|start)$/.test(name) && manager !== "bun";
  return `${manager} ${isShort ? "" : "run "}${name}`;
}

/** Less the one that `npm init` leaves. */
export function realScripts(scripts: Record<string, string>): [name: string, body: string][] {
  return Object.entries(scripts).filter(
    ([, body]) => !/no test specified|^\s*(?:echo\b[^&|;]*|true|exit 0|)$/.test(body),
  );
}

export function nodeCommands({ folder, tree, manifests, has, uses }: Toolchain): Commands {
  const manager = packageManagerOf("npm", folder, tree).name;
  const scripts = realScripts(manifests[0]?.scripts ?? {});
  const running = (tool: RegExp): string | undefined => {
    const name = scripts.find(([, body]) => tool.test(body) && !/--(?:fix|write|watch)\b|\bbuild\b/.test(body))?.[0];
    return name && runScript(manager, name);
  };
  // A solution file or a workspace's base lists no sources, and `tsc` would check nothing or everything.
  const tsconfig = tree.data(joinPath(folder, "tsconfig.json"));
  const isWorkspace =
    has("pnpm-workspace.yaml") || tree.data(joinPath(folder, "package.json")).workspaces !== undefined;
  const canRunTsc =
    has("tsconfig.json") &&
    uses("typescript") &&
    !tsconfig.references &&
    !isWorkspace &&
    !uses("vue", "svelte", "astro");
  return {
    lint: running(/(?:^|&& )(?:eslint|oxlint|biome (?:check|lint|ci)|next lint|xo|standard)\b/),
    typecheck:
      running(/^(?:(?:vue-)?tsc|tsgo)\b[^&]*--noEmit|^(?:svelte-check|astro check)/) ??
      (canRunTsc && `${EXECUTORS[manager]} tsc --noEmit`),
    ...commandsByName(
      scripts.map(([name]) => name),
      (name) => runScript(manager, name),
    ),
    install: `${manager} install`,
  };
}
