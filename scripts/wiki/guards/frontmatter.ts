import picomatch from "picomatch";
import { memoize } from "../../core/collections.ts";
import { dayOf } from "../../core/days.ts";
import { asList } from "../../core/values.ts";
import type { WikiConfig } from "../config.ts";
import { type Fields, hasField, readHead } from "../fields.ts";
import { isIndexOrLog, isPage, isRaw, itemKindOf, placeName } from "../layout.ts";
import { inProject } from "../wiki.ts";
import type { Fault, Guard } from "./guard.ts";

export interface FieldFault {
  field: string;
  /** The value that the enum does not have. Null when the field is missing or empty. */
  value: string | null;
}

const matcherOf = memoize((glob: string) => picomatch(glob, { dot: true }));

export function needsFrontmatter(config: WikiConfig, path: string): boolean {
  if (!isPage(path) || isRaw(path) || isIndexOrLog(config, path)) return false;
  return config.frontmatter.appliesTo.some((glob) => matcherOf(glob)(path));
}

export function fieldFaults({ frontmatter }: WikiConfig, path: string, fields: Fields): FieldFault[] {
  const missing = frontmatter.required.filter((field) => !hasField(fields, field));
  const enums = itemKindOf(path) ? [] : Object.entries(frontmatter.enum).filter(([field]) => hasField(fields, field));
  const wrong = enums.flatMap(([field, allowed]) =>
    asList(fields[field])
      .map((value) => (typeof value === "object" ? JSON.stringify(value) : String(value).trim()))
      .filter((value) => !allowed.includes(value))
      .map((value) => ({ field, value })),
  );
  return [...missing.map((field) => ({ field, value: null })), ...wrong];
}

export function describeFieldFaults(config: WikiConfig, path: string, faults: readonly FieldFault[]): Fault {
  const choices = (field: string): string | undefined => config.frontmatter.enum[field]?.join(", ");
  const examples: Record<string, string> = {
    slug: placeName(path),
    owner: "unassigned",
    created: dayOf(),
    updated: dayOf(),
  };
  const example = (field: string): string =>
    examples[field] ?? `<${choices(field) ? `one of ${choices(field)}` : field}>`;
  const missing = faults.filter(({ value }) => value === null).map(({ field }) => field);
  const wrong = faults.filter(({ value }) => value !== null);
  const additions = missing.map((field) => `"${field}: ${example(field)}"`).join(", ");
  const problems = [
    ...(missing.length > 0 ? [`lacks ${missing.join(", ")}`] : []),
    ...wrong.map(({ field, value }) => `has ${field} "${value}", which is not allowed`),
  ];
  const fixes = [
    ...(missing.length > 0 ? [`Between the --- lines at the top, add ${additions}.`] : []),
    ...wrong.map(({ field }) => `Set ${field} to one of: ${choices(field)}.`),
  ];
  return { rule: "frontmatter", message: `The front matter ${problems.join(" and ")}.`, fix: fixes.join(" ") };
}

/** Judges the page as it would be. A fault that it already had only warns, so it can be mended step by step. */
export const frontmatterGuard: Guard = async ({ wiki, path, before, after }) => {
  if (!path || !needsFrontmatter(wiki.config, path)) return [];
  const faultsOf = async (text: string | null): Promise<FieldFault[]> =>
    text === null ? [] : fieldFaults(wiki.config, path, (await readHead(text)).fields);
  const faults = await faultsOf(after());
  if (faults.length === 0) return [];
  const old = await faultsOf(before());
  const isWarning = faults.every((fault) =>
    old.some(({ field, value }) => field === fault.field && value === fault.value),
  );
  const fault = describeFieldFaults(wiki.config, path, faults);
  return [{ ...fault, message: `${inProject(wiki, path)}: ${fault.message}`, isWarning }];
};
