import { readFileSync } from "node:fs";
import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";
import { lazy } from "./collections.ts";
import { UserError } from "./errors.ts";
import { parseJson } from "./formats/json.ts";
import { pluginPath } from "./plugin.ts";
import { readText } from "./text.ts";
import { listed } from "./wording.ts";

function readSchema(name: string): object {
  return JSON.parse(readFileSync(pluginPath("schemas", `${name}.schema.json`), "utf8"));
}

// Our schemas are checked against the meta-schema by a test, not on every run.
const validator = lazy(() =>
  new Ajv({ allErrors: true, allowUnionTypes: true, validateSchema: false, strict: false }).addSchema(
    readSchema("finding"),
    "finding.schema.json",
  ),
);

function compiled(name: string): ValidateFunction {
  const key = `${name}.schema.json`;
  const known = validator().getSchema(key) ?? validator().addSchema(readSchema(name), key).getSchema(key);
  return known as ValidateFunction;
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const detail = params.additionalProperty ?? params.allowedValues?.join(", ");
  return `${instancePath || "the top level"} ${message}${detail === undefined ? "" : ` (${detail})`}`;
}

/** How `value` breaks `schemas/<name>.schema.json`, in words. Empty if it fits. */
export function schemaFaults(name: string, value: unknown): string[] {
  const validate = compiled(name);
  return validate(value) ? [] : (validate.errors ?? []).map(describe);
}

/** Reads a JSON file that must fit one of our schemas: a model's hand-back, or configuration. */
export function readChecked<T>(path: string, schemaName: string, shownAs = path): T {
  const value = parseJson(readText(path, { shownAs }).text, shownAs);
  const faults = schemaFaults(schemaName, value);
  if (faults.length === 0) return value as T;
  throw new UserError(listed(faults, 5), { file: shownAs, remedy: `See schemas/${schemaName}.schema.json` });
}
