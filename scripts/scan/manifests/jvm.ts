import { parseXml } from "../../core/formats/xml.ts";
import { joinPath, nameOf, parentOf } from "../../core/paths.ts";
import { asList, asRecord, asString, dig } from "../../core/values.ts";
import type { ProjectTree } from "../project-tree.ts";
import type { Dependency, ManifestReader } from "./manifest.ts";

export function readXml(path: string, tree: ProjectTree): unknown {
  return tree.has(path) ? tree.attempt(path, () => parseXml(tree.text(path), path)) : undefined;
}

export const pom: ManifestReader = {
  ecosystem: "maven",
  files: /(?:^|\/)pom\.xml$/,
  read(path, tree) {
    const project = asRecord(dig(readXml(path, tree), "project"));
    const properties = asRecord(project.properties);
    /** Null where a property is defined somewhere that we do not read. */
    const filled = (value: unknown): string | null => {
      const text = asString(value)?.replace(/\$\{(.+?)\}/g, (whole, key: string) => asString(properties[key]) ?? whole);
      return text && !text.includes("${") ? text : null;
    };
    const java = filled(
      properties["java.version"] ?? properties["maven.compiler.release"] ?? properties["maven.compiler.source"],
    );
    return {
      name: filled(project.artifactId),
      version: filled(project.version),
      description: filled(project.description),
      license: filled(dig(asList(dig(project, "licenses", "license"))[0], "name")),
      dependencies: asList(dig(project, "dependencies", "dependency")).map((item) => ({
        name: `${dig(item, "groupId")}:${dig(item, "artifactId")}`,
        version: filled(dig(item, "version")),
        dev: dig(item, "scope") === "test",
      })),
      runtimes: java ? { java } : {},
    };
  },
};

/** Groovy or Kotlin source less its comments. A `//` inside a string stays. */
export function withoutComments(source: string): string {
  return source.replace(
    /("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|\/\/.*|\/\*[\s\S]*?\*\//g,
    (_, text?: string) => text ?? "",
  );
}

/** The script less the blocks that set up a task or a plugin, which have versions and descriptions of their own. */
function projectLevel(script: string): string {
  const isOwn: boolean[] = [];
  return script.replace(/[^{}]*(?:[{}]|$)/g, (part) => {
    const kept = isOwn.includes(false) ? "\n" : part.replace(/[{}]$/, "\n");
    if (part.endsWith("{")) isOwn.push(/\b(?:all|sub)projects\s*\{$/.test(part));
    else isOwn.pop();
    return kept;
  });
}

const GRADLE_DEPENDENCY =
  /\b(\w*(?:[iI]mplementation|[aA]pi|[cC]ompileOnly|[rR]untimeOnly|[aA]nnotationProcessor)|developmentOnly|compile|testCompile)\b[\s(]*(?:platform\()?(?:["']([\w.-]+:[\w.-]+)(?::([^"'@]+))?|libs\.([\w.]+))/g;

/** A build script is a program, so only what it states literally, or through the version catalog, is read. */
export const gradleBuild: ManifestReader = {
  ecosystem: "gradle",
  files: /(?:^|\/)build\.gradle(?:\.kts)?$/,
  read(path, tree) {
    const folder = parentOf(path);
    const script = withoutComments(tree.text(path));
    const settings = ["settings.gradle", "settings.gradle.kts"]
      .map((name) => tree.text(joinPath(folder, name)))
      .join("\n");
    const assigned = (key: string, text: string): string | null =>
      new RegExp(`^\\s*${key}\\s*=?\\s*["']([^"'$]+)["']`, "m").exec(text)?.[1] ?? null;
    const java =
      /(?:JavaLanguageVersion\.of\(|jvmToolchain\(|sourceCompatibility\s*=\s*(?:JavaVersion\.VERSION_|["'])?)(\d+(?:[._]\d+)?)/.exec(
        script,
      )?.[1];
    const ownLines = projectLevel(script);
    return {
      name: assigned("rootProject\\.name", withoutComments(settings)) ?? (nameOf(folder) || null),
      version: assigned("version", ownLines),
      description: assigned("description", ownLines),
      dependencies: [...script.matchAll(GRADLE_DEPENDENCY)].flatMap(
        ([, scope = "", written, version, alias]): Dependency[] => {
          const name = written ?? catalogLibrary(alias ?? "", tree);
          const dev = /test|developmentOnly/i.test(scope);
          return name ? [{ name, version: version && !version.includes("$") ? version : null, dev }] : [];
        },
      ),
      runtimes: java ? { java: java.replace("_", ".") } : {},
    };
  },
};

function catalogLibrary(alias: string, tree: ProjectTree): string | null {
  const libraries = Object.entries(asRecord(tree.data("gradle/libs.versions.toml").libraries));
  const library = libraries.find(([key]) => key.replace(/[-_]/g, ".") === alias)?.[1];
  const { module, group, name } = asRecord(library);
  return asString(module) ?? (group ? `${group}:${name}` : (asString(library)?.split(":", 2).join(":") ?? null));
}
