import { readdirSync } from "node:fs";
import { UserError } from "../core/errors.ts";
import { pluginPath } from "../core/plugin.ts";
import { nearNames } from "../core/similar.ts";
import type { Command } from "./command.ts";

/** `commands/wiki/lint.ts` is the command `wiki lint`. */
export function commandNames(): string[] {
  return readdirSync(pluginPath("scripts/cli/commands"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => file.slice(0, -".ts".length).replace(/[\\/]/g, " "))
    .sort();
}

/** esbuild makes a chunk of each file that this pattern can match, so a run loads one command only. */
export async function loadCommand(name: string): Promise<Command> {
  const path = name.replaceAll(" ", "/");
  return (await import(/* @vite-ignore */ `./commands/${path}.ts`)).default;
}

const withHyphens = (name: string): string => name.replaceAll("_", "-");

/** The longest command name that `argv` starts with. */
export function matchCommand(argv: readonly string[]): string | undefined {
  const startsArgv = (name: string): boolean =>
    name.split(" ").every((word, at) => withHyphens(word) === withHyphens(argv[at] ?? ""));
  return commandNames().findLast(startsArgv);
}

/** The commands of a group such as `wiki`. */
export function commandsUnder(group: string): string[] {
  return commandNames().filter((name) => name.startsWith(`${group} `));
}

export function unknownCommand(argv: readonly string[]): UserError {
  const [first = "", second] = argv;
  const isGroup = commandsUnder(first).length > 0;
  const typed = isGroup ? `${first} ${second}` : first;
  const names = isGroup ? commandsUnder(first) : commandNames().map((name) => name.replace(/ .*/, ""));
  const guess = nearNames(typed, names)[0] ?? names.find((name) => typed.length > 2 && name.includes(typed));
  const remedy = guess ? `Did you mean "${guess}"?` : `Run "bearings ${isGroup ? `${first} ` : ""}--help" for the list`;
  return new UserError(`unknown command "${typed}"`, { remedy });
}
