import { columns, style } from "../core/reporters/terminal.ts";
import { allOptions } from "./arguments.ts";
import type { Command, Option } from "./command.ts";
import { commandNames, commandsUnder, loadCommand } from "./command-table.ts";

/** Every command, or those of one group. */
export async function overview(group?: string): Promise<string[]> {
  const names = group ? commandsUnder(group) : commandNames();
  const rows = await Promise.all(names.map(async (name) => [name, (await loadCommand(name)).summary]));
  return [
    `Usage: bearings ${group ? `${group} ` : ""}<command> [options]`,
    "",
    style.bold("Commands"),
    ...columns(rows),
    "",
    `Start with "bearings ${group ? `${names[0]} --help` : "survey"}". Every command takes --help and --format json.`,
  ];
}

function optionRow([name, option]: [string, Option]): string[] {
  const value = option.type === "boolean" ? "" : ` ${option.value ?? (option.type === "number" ? "N" : "VALUE")}`;
  const choices = option.choices ? `: ${option.choices.join(", ")}` : "";
  const fallback = option.default === undefined ? "" : ` (default: ${option.default})`;
  return [`--${name}${value}`, option.description + choices + fallback];
}

export function commandHelp(name: string, command: Command): string[] {
  const args = Object.entries(command.args ?? {});
  return [
    ["Usage: bearings", name, ...args.map(([arg]) => arg), "[options]"].join(" "),
    "",
    command.summary,
    "",
    ...columns([...args, ...Object.entries(allOptions(command)).map(optionRow)]),
    "",
    style.bold(command.examples.length > 1 ? "Examples" : "Example"),
    ...command.examples.map((example) => `  ${example}`),
  ];
}
