// Gemfiles and gemspecs are programs, so only their literal declarations are read.

import { splitLines } from "../../core/lines.ts";
import type { Dependency, ManifestReader } from "./manifest.ts";

const NAME_AND_RANGE = String.raw`[\s(]+["']([\w.-]+)["']((?:\s*,\s*\[?\s*["'][^"']+["'])*)`;

/** `">= 3", "< 4"` is `>= 3, < 4`. Null if any bound is computed. */
function rangeOf(literals: string): string | null {
  const bounds = [...literals.matchAll(/["']([^"']+)["']/g)].map(([, bound]) => bound);
  return literals.includes("#{") ? null : bounds.join(", ") || null;
}

const isDevGroup = (groups: string): boolean =>
  /\b(?:development|test)\b/.test(groups) && !groups.includes("production");

export const gemfile: ManifestReader = {
  ecosystem: "ruby",
  files: /(?:^|\/)Gemfile$/,
  read(path, tree) {
    const text = tree.text(path);
    const dependencies: Dependency[] = [];
    // A gem needs what its gemspec says. Its Gemfile adds only what its developers use.
    const isForGem = /^gemspec\b/m.test(text);
    const openBlocks: string[] = [];
    for (const line of splitLines(text).map((whole) => whole.replace(/(?:^|\s)#.*/, "").trim())) {
      const [, name, range = ""] = new RegExp(`^gem${NAME_AND_RANGE}`).exec(line) ?? [];
      const groups = [/\bgroups?\b.*/.exec(line)?.[0], ...openBlocks.filter((block) => block.startsWith("group"))];
      if (name) dependencies.push({ name, version: rangeOf(range), dev: isForGem || isDevGroup(groups.join(" ")) });
      else if (line === "end") openBlocks.pop();
      else if (/\bdo(?:\s*\|.*\|)?$|^(?:if|unless|case)\b/.test(line)) openBlocks.push(line);
    }
    const ruby = /^ruby[\s(]+["']([^"']+)["']/m.exec(text)?.[1];
    return { dependencies, runtimes: ruby ? { ruby } : {} };
  },
};

export const gemspec: ManifestReader = {
  ecosystem: "ruby",
  files: /\.gemspec$/,
  read(path, tree) {
    const text = tree.text(path).replace(/^\s*#.*/gm, "");
    const value = (key: string): string | null =>
      new RegExp(`^\\s*\\w+\\.${key}\\s*=\\s*(?:\\[|Gem::Requirement\\.new\\()?(["'])([^#\\n]*?)\\1`, "m").exec(
        text,
      )?.[2] ?? null;
    const name = value("name") ?? /Specification\.new[\s(]+["']([\w.-]+)/.exec(text)?.[1] ?? null;
    const ruby = rangeOf(/\.required_ruby_version\s*=(.*)/.exec(text)?.[1]?.replace(/\s#.*/, "") ?? "");
    const calls = text.matchAll(new RegExp(`\\.add_(development_|runtime_)?dependency${NAME_AND_RANGE}`, "g"));
    return {
      name,
      version: value("version"),
      description: value("summary") ?? value("description"),
      license: value("licenses?"),
      dependencies: [...calls].map(([, kind, gem = "", range = ""]) => ({
        name: gem,
        version: rangeOf(range),
        dev: kind === "development_",
      })),
      entries: name ? [{ kind: "library", name, target: `lib/${name}.rb` }] : [],
      runtimes: ruby ? { ruby } : {},
    };
  },
};
