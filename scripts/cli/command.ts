import type { Finding, Severity } from "../core/findings.ts";

export interface Option {
  type: "boolean" | "string" | "number";
  description: string;
  /** The value's name in help, such as FILE. */
  value?: string;
  choices?: readonly string[];
  default?: string | number;
  /** A string option that may be given several times. */
  multiple?: true;
  /** For numbers. The least is 0 unless given, and fractions are refused unless allowed. */
  minimum?: number;
  fractions?: true;
}

export type Options = Record<string, Option>;

type Scalar<O extends Option> = O extends { choices: readonly (infer Choice)[] }
  ? Choice
  : O["type"] extends "number"
    ? number
    : string;

type OptionValue<O extends Option> = O["type"] extends "boolean"
  ? boolean
  : O extends { multiple: true }
    ? string[]
    : O extends { default: unknown }
      ? Scalar<O>
      : Scalar<O> | undefined;

export interface Input<O extends Options = Options> {
  args: string[];
  options: { [Name in keyof O]: OptionValue<O[Name]> };
  format: string;
  /** `--out`, for a command that writes reports. */
  out: string | undefined;
}

export interface Outcome {
  /** Printed whole by `--format json`. Its `findings` feed SARIF and `--fail-on`. */
  result: object & { findings?: readonly Finding[] };
  /** The summary, or the output of one of the command's own formats. */
  text: () => string | readonly string[];
  /** For a command that has serialised its result already. */
  json?: () => string | Uint8Array;
  /** For a command whose SARIF says more than the common fields. */
  sarif?: () => string;
  /** The findings that `--fail-on` looks at, where that is not all of them. */
  gated?: readonly Finding[];
  /** A check failed: exit 1. */
  failed?: boolean;
}

export interface Command<O extends Options = Options> {
  /** One line, for the list of commands. */
  summary: string;
  /** As in a usage line: `FILE`, `[DIR]`, `SOURCE...` or `[FILE...]`, each with its description. */
  args?: Record<string, string>;
  options?: O;
  /** Whole command lines. Tests parse them. */
  examples: readonly string[];
  /** Formats beside `text`, `json` and `sarif`. */
  formats?: readonly string[];
  /** Present if the result has findings: adds `--fail-on`, with this default, and `--format sarif`. */
  failOn?: Severity | "none";
  /** Adds `--out`. */
  writesReports?: true;
  /** A server prints for itself and returns nothing. */
  run(input: Input<O>): Promise<Outcome | undefined> | Outcome | undefined;
}

/** Each file below `commands/` exports one of these as its default. Its path is the command's name. */
export function defineCommand<const O extends Options>(command: Command<O>): Command<O> {
  return command;
}

export const TARGET_FOLDER = { "[DIR]": "The project's folder (default: the working folder)" };
