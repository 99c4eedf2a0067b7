import type { Program } from "../trace/program.ts";

/** The text of the files that schedule jobs by name. Commenting a line out is how people switch its job off. */
export const scheduleText = (program: Program, paths: readonly string[]): string =>
  paths.map((path) => program.text(path).replace(/^[ \t]*(?:#|\/\/).*|^[ \t]*\/\*[\s\S]*?\*\//gm, "")).join("\n");
