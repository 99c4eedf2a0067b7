// What an npm, pnpm, yarn or bun command line asks for.

import type { Word } from "../document/commands.ts";

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

/** The commands of pnpm and yarn themselves, which a bare word may be. */
const OWN_COMMANDS =
  words(`add approve-builds audit autoclean bin cache cat-file cat-index check ci clean-install completion config
  constraints create dedupe deploy deprecate dist-tag dlx doctor env exec explain fetch find-hash generate-lock-entry get global help
  i ignored-builds import info init install install-test it licenses link list ll ln login logout ls node npm outdated owner pack patch
  patch-commit patch-remove pkg plugin policies prune publish rb rebuild recursive remove rm root runtime search self-update server set
  setup stage store tag team un uninstall unlink unplug unpublish up update upgrade upgrade-interactive v version versions view whoami
  why workspace workspaces`);
const FILTER_FLAGS = words("--filter -F --workspace --filter-prod");
const FOLDER_FLAGS = words("--prefix -C --dir --cwd");
const OTHER_VALUE_FLAGS = words(
  "--reporter --loglevel --workspace-concurrency --registry --script-shell --env-file --resume-from",
);

export interface NodeCommand {
  manager: string;
  /** What is left once flags are dropped. */
  operands: Word[];
  flags: string[];
  filters: string[];
  folder: string | null;
  isAtRoot: boolean;
  isRecursive: boolean;
}

export function readNodeCommand([program, ...args]: readonly Word[]): NodeCommand | null {
  const manager = program?.text ?? "";
  if (!/^(?:npm|pnpm|yarn|bun)$/.test(manager)) return null;
  const command: NodeCommand = {
    manager,
    operands: [],
    flags: [],
    filters: [],
    folder: null,
    isAtRoot: false,
    isRecursive: false,
  };
  for (let word = args.shift(); word; word = args.shift()) {
    const [flag = "", inline] = word.text.split(/=(.*)/);
    const value = (): string => inline ?? args.shift()?.text ?? "";
    if (!flag.startsWith("-")) {
      if (manager === "yarn" && flag === "workspace" && command.operands.length === 0) command.filters.push(value());
      else command.operands.push(word);
    } else if (FILTER_FLAGS.has(flag) || (flag === "-w" && manager === "npm")) command.filters.push(value());
    else if (FOLDER_FLAGS.has(flag)) command.folder = value();
    else if (OTHER_VALUE_FLAGS.has(flag)) value();
    else command.flags.push(flag);
  }
  command.isAtRoot = command.flags.some((flag) => /^(?:-w|--workspace-root|-T|--top-level)$/.test(flag));
  command.isRecursive = command.flags.some((flag) =>
    /^(?:-r|--recursive|--workspaces|-ws|--ws|--parallel)$/.test(flag),
  );
  if (command.operands[0]?.text === "workspaces") {
    const run = command.operands.findIndex(({ text }) => text === "run");
    if (run > 0) return { ...command, operands: command.operands.slice(run), isRecursive: true };
  }
  return command;
}

/** The script that the command runs, and whether a dependency's program of that name would do as well. */
export function scriptOf({
  manager,
  operands: [first, second],
}: NodeCommand): { word: Word; mayBeProgram: boolean } | null {
  if (!first) return null;
  if (first.text === "run" || first.text === "run-script") {
    return second ? { word: second, mayBeProgram: manager === "yarn" || manager === "bun" } : null;
  }
  if (manager === "npm") return /^(?:test|start)$/.test(first.text) ? { word: first, mayBeProgram: false } : null;
  return manager === "bun" || OWN_COMMANDS.has(first.text) ? null : { word: first, mayBeProgram: true };
}
