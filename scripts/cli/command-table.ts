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

/** The longest group that `argv` starts with, as words. */
export function groupIn(argv: readonly string[]): string[] {
  const length = argv.findIndex((_, at) => commandsUnder(argv.slice(0, at + 1).join(" ")).length === 0);
  return argv.slice(0, length < 0 ? undefined : length);
}

export function unknownCommand(argv: readonly string[]): UserError {
  const group = groupIn(argv);
  const typed = argv.slice(0, group.length + 1).join(" ");
  const all = group.length > 0 ? commandsUnder(group.join(" ")) : commandNames();
  const names = all.map((name) => name.split(" ", group.length + 1).join(" "));
  const guess = nearNames(typed, names)[0] ?? names.find((name) => typed.length > 2 && name.includes(typed));
  const remedy = guess ? `Did you mean "${guess}"?` : `Run "${["bearings", ...group].join(" ")} --help" for the list`;
  return new UserError(`unknown command "${typed}"`, { remedy });
}
