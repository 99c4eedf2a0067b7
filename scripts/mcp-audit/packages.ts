import { join } from "node:path";
import { tryReadText } from "../core/text.ts";
import { asRecord, dig } from "../core/values.ts";

/** What `npx` or `uvx` is asked to fetch and run. */
export interface PackageRun {
  runner: "npx" | "uvx";
  name: string;
  /** Empty if none is given. */
  version: string;
  /** The words after the package. */
  args: string[];
}

/** Each runner as it is written, and as it shows in a process list once it has renamed itself. */
const RUNNERS: [PackageRun["runner"], string[]][] = [
  ["npx", ["npx"]],
  ["npx", ["npx-cli"]],
  ["npx", ["npm", "exec"]],
  ["uvx", ["uvx"]],
  ["uvx", ["uv", "tool", "uvx"]],
  ["uvx", ["uv", "tool", "run"]],
];
const PACKAGE_FLAGS = { npx: ["-p", "--package"], uvx: ["--from"] };
const FLAGS_WITH_VALUE =
  /^(?:-p|-w|-i|-c|--(?:package|from|with|with-requirements|python|index|index-url|default-index|extra-index-url|registry|cache|prefix|loglevel|directory|env-file|node-options|constraints?|prerelease|refresh-package))$/;

/** In lower case, without folder or extension. */
export function programName(path: string): string {
  return path
    .replace(/^.*[/\\]/s, "")
    .replace(/\.(?:exe|cmd|bat|ps1|js)$/i, "")
    .toLowerCase();
}

/** On Windows, entries wrap their command in `cmd /c`. */
export function withoutCmd(words: readonly string[]): readonly string[] {
  return programName(words[0] ?? "") === "cmd"
    ? words.slice(words.findIndex((word) => /^\/c$/i.test(word)) + 1)
    : words;
}

export function packageRunOf(command: readonly string[]): PackageRun | undefined {
  const [program = "", ...words] = withoutCmd(command);
  const found = RUNNERS.find(
    ([, [name, ...rest]]) => name === programName(program) && rest.every((word, at) => word === words[at]),
  );
  if (!found) return undefined;
  const [runner, { length }] = found;
  let specifier: string | undefined;
  let at = length - 1;
  for (; words[at]?.startsWith("-"); at++) {
    const [flag = "", inline] = (words[at] ?? "").split(/=(.*)/s);
    const value = inline ?? (FLAGS_WITH_VALUE.test(flag) ? words[++at] : undefined);
    if (PACKAGE_FLAGS[runner].includes(flag)) specifier ??= value;
  }
  const [, name, version = ""] =
    /^(@?[^@=<>~![]+)(?:\[[^\]]*\])?(?:@|==|(?=[<>~!]))?(.*)$/s.exec(specifier ?? words[at] ?? "") ?? [];
  return name ? { runner, name, version, args: words.slice(at + 1).filter((word) => word !== "--") } : undefined;
}

/** Empty if the folder has no package.json that parses. */
export function dependenciesOf(root: string): Set<string> {
  try {
    const manifest: unknown = JSON.parse(tryReadText(join(root, "package.json")) ?? "{}");
    return new Set(["dependencies", "devDependencies"].flatMap((key) => Object.keys(asRecord(dig(manifest, key)))));
  } catch {
    return new Set();
  }
}
