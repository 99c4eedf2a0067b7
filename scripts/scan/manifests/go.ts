import { splitLines } from "../../core/lines.ts";
import type { ManifestReader } from "./manifest.ts";

export interface GoDirective {
  verb: string;
  words: string[];
  isIndirect: boolean;
}

/** The lines of a go.mod or go.work file, with each line of a block given the block's verb. */
export function goDirectives(text: string): GoDirective[] {
  const directives: GoDirective[] = [];
  let block: string | undefined;
  for (const line of splitLines(text)) {
    const words = (line.replace(/\/\/.*/, "").match(/"[^"]*"|[()]|[^\s()]+/g) ?? []).map((word) =>
      word.replaceAll('"', ""),
    );
    const verb = block ?? words.shift();
    if (words[0] === "(") block = words.shift() && verb;
    if (words.at(-1) === ")") block = words.pop() && undefined;
    if (verb && words.length > 0) directives.push({ verb, words, isIndirect: /\/\/\s*indirect/.test(line) });
  }
  return directives;
}

export const withoutMajorVersion = (modulePath: string): string => modulePath.replace(/\/v\d+$/, "");

export const goMod: ManifestReader = {
  ecosystem: "go",
  files: /(?:^|\/)go\.mod$/,
  read(path, tree) {
    const directives = goDirectives(tree.text(path));
    const first = (wanted: string): string | undefined => directives.find(({ verb }) => verb === wanted)?.words[0];
    const go = first("go");
    return {
      name: first("module") ?? null,
      dependencies: directives
        .filter(({ verb, isIndirect }) => verb === "require" && !isIndirect)
        .map(({ words: [name = "", version = null] }) => ({ name, version, dev: false })),
      runtimes: go ? { go } : {},
    };
  },
};
