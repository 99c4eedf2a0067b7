import { parseArgs } from "node:util";
import { UserError } from "../core/errors.ts";
import { SEVERITIES, type Severity } from "../core/findings.ts";
import { nearNames } from "../core/similar.ts";
import type { Command, Input, Option, Options } from "./command.ts";

export interface ParsedArguments extends Input {
  failOn: Severity | "none";
}

/** The command's own options, then those that every command of its kind has. */
export function allOptions(command: Command): Options {
  const formats = ["text", "json", ...(command.failOn ? ["sarif"] : []), ...(command.formats ?? [])];
  const options: Options = {
    ...command.options,
    format: { type: "string", choices: formats, default: "text", description: "What to print" },
  };
  if (command.failOn) {
    const description = "Exit 1 on a finding of this severity or worse";
    options["fail-on"] = { type: "string", choices: [...SEVERITIES, "none"], default: command.failOn, description };
  }
  if (command.writesReports) {
    options.out ??= { type: "string", value: "DIR", description: "Where reports go (default: .bearings/)" };
  }
  options.debug = { type: "boolean", description: "Print a stack trace with an error" };
  return options;
}

export function parseArguments(name: string, command: Command, argv: readonly string[]): ParsedArguments {
  const options = allOptions(command);
  const remedy = `Run "bearings ${name} --help"`;
  const kinds = Object.entries(options).map(([flag, { type }]) => [
    flag,
    { type: type === "boolean" ? type : "string" },
  ]);
  const { tokens } = parseArgs({ args: [...argv], options: Object.fromEntries(kinds), strict: false, tokens: true });

  const args: string[] = [];
  const values: Record<string, unknown> = {};
  for (const [flag, option] of Object.entries(options)) {
    values[flag] = option.type === "boolean" ? false : option.multiple ? [] : option.default;
  }
  for (const token of tokens) {
    if (token.kind === "positional") args.push(token.value);
    if (token.kind !== "option") continue;
    const option = Object.hasOwn(options, token.name) ? options[token.name] : undefined;
    if (!option) {
      const [guess] = nearNames(token.name, Object.keys(options));
      throw new UserError(`unknown option ${token.rawName}`, { remedy: guess ? `Did you mean --${guess}?` : remedy });
    }
    const isNextFlag = !token.inlineValue && token.value?.startsWith("--");
    const value = readValue(token.rawName, option, isNextFlag ? undefined : token.value, remedy);
    values[token.name] = option.multiple ? [...(values[token.name] as string[]), value] : value;
  }
  checkCount(Object.keys(command.args ?? {}), args, remedy);
  return {
    args,
    options: values as Input["options"],
    format: values.format as string,
    out: values.out as string | undefined,
    failOn: (values["fail-on"] ?? "none") as Severity | "none",
  };
}

function readValue(flag: string, option: Option, text: string | undefined, remedy: string): string | number | true {
  if (option.type === "boolean") {
    if (text === undefined) return true;
    throw new UserError(`${flag} takes no value`, { remedy });
  }
  if (text === undefined || text === "") throw new UserError(`${flag} needs a value`, { remedy });
  if (option.choices && !option.choices.includes(text)) {
    throw new UserError(`${flag} cannot be "${text}"`, { remedy: `Choose from ${option.choices.join(", ")}` });
  }
  if (option.type === "string") return text;
  const number = Number(text);
  const { minimum = 0, fractions } = option;
  if (number >= minimum && (fractions ? Number.isFinite(number) : Number.isInteger(number))) return number;
  const wanted = `Give a ${fractions ? "" : "whole "}number of ${minimum} or more`;
  throw new UserError(`${flag} cannot be "${text}"`, { remedy: wanted });
}

function checkCount(names: readonly string[], args: readonly string[], remedy: string): void {
  const missing = names.filter((name) => !name.startsWith("["))[args.length];
  if (missing) throw new UserError(`${missing.replace("...", "")} is missing`, { remedy });
  if (args.length > names.length && !names.some((name) => name.includes("..."))) {
    throw new UserError(`unexpected argument "${args[names.length]}"`, { remedy });
  }
}
