import { uniqueBy } from "../../core/collections.ts";
import { isUnder, parentOf, pathFrom } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { plural } from "../../core/wording.ts";
import { envTemplateNames, isAmbientVariable, variablesRead } from "../../scan/env.ts";
import { declaredVersions } from "../../scan/manifests/versions.ts";
import type { Scan } from "../../scan/scan.ts";
import { capped } from "./inventory.ts";

/** Names and places, never values. The project's own variables come before those of its tools. */
export function variableLines(scan: Scan, folder: string, most: number): string[] {
  const read = variablesRead(scan.files.filter(({ path }) => isUnder(folder, path)))
    .sort((a, b) => Number(isAmbientVariable(a.name)) - Number(isAmbientVariable(b.name)))
    .map(({ name, files: [first = "", ...rest] }) => {
      const more = rest.length > 0 ? ` and ${plural(rest.length, "other file")}` : "";
      return { name, line: `${code(name)}: read in ${code(pathFrom(folder, first))}${more}` };
    });
  const listed = [...envTemplateNames(scan.context.tree)]
    .filter(([, path]) => parentOf(path) === folder)
    .map(([name, path]) => ({ name, line: `${code(name)}: listed in ${code(pathFrom(folder, path))}` }));
  const lines = uniqueBy([...read, ...listed], ({ name }) => name).map(({ line }) => line);
  return capped(lines, most);
}

/** The runtimes that the folder pins or requires. A pin wins. */
export function runtimeLines(scan: Scan, folder = ""): string[] {
  const declared = declaredVersions(scan.context.tree, scan.context.manifests).filter(
    ({ file }) => parentOf(file) === folder,
  );
  return uniqueBy(
    declared.sort((a, b) => Number(b.isPin) - Number(a.isPin)),
    ({ tool }) => tool,
  ).map(({ tool, version, file }) => `Needs ${tool}, at ${code(version)} (${code(pathFrom(folder, file))})`);
}
