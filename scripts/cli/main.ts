import { errorCode, errorMessage, explainSystemError, UserError } from "../core/errors.ts";
import { isAtLeast } from "../core/findings.ts";
import { pluginVersion } from "../core/plugin.ts";
import { jsonPieces } from "../core/reporters/json-pieces.ts";
import { sarifReport } from "../core/reporters/sarif.ts";
import { forTerminal } from "../core/reporters/terminal.ts";
import { maskSecrets } from "../core/secrets.ts";
import { oneLine } from "../core/wording.ts";
import { parseArguments } from "./arguments.ts";
import { groupIn, loadCommand, matchCommand, unknownCommand } from "./command-table.ts";
import { commandHelp, overview } from "./help.ts";

const EXIT = { ran: 0, checkFailed: 1, badInput: 2 } as const;

/** Runs one command line and returns the exit code. Every error ends here. */
export async function runCli(argv: readonly string[]): Promise<number> {
  // `bearings … | head` closes the pipe early, which is no fault.
  process.stdout.on("error", (error) => {
    if (errorCode(error) !== "EPIPE") throw error;
  });
  try {
    return await dispatch(argv[0] === "help" ? [...argv.slice(1), "--help"] : argv);
  } catch (cause) {
    const error = explainSystemError(cause);
    const message =
      error instanceof UserError ? error.message : `internal error: ${errorMessage(error)}. Run again with --debug`;
    const trace = argv.includes("--debug") && cause instanceof Error ? `\n${cause.stack}` : "";
    process.stderr.write(`${forTerminal(maskSecrets(`bearings: ${oneLine(message)}${trace}`), false)}\n`);
    return EXIT.badInput;
  }
}

async function dispatch(argv: readonly string[]): Promise<number> {
  const isHelp = (word: string | undefined): boolean => word === "--help" || word === "-h";
  const [first] = argv;
  if (first === "--version" || first === "-v") return print(pluginVersion());
  if (first === undefined || isHelp(first)) return print(await overview());

  const name = matchCommand(argv);
  if (!name) {
    const group = groupIn(argv);
    const next = argv[group.length];
    if (group.length > 0 && (next === undefined || isHelp(next))) return print(await overview(group.join(" ")));
    throw unknownCommand(argv);
  }
  const command = await loadCommand(name);
  const rest = argv.slice(name.split(" ").length);
  const flags = rest.includes("--") ? rest.slice(0, rest.indexOf("--")) : rest;
  if (flags.some(isHelp)) return print(commandHelp(name, command));

  const { failOn, ...input } = parseArguments(name, command, rest);
  const outcome = await command.run(input);
  if (!outcome) return EXIT.ran;
  const findings = outcome.result.findings ?? [];
  if (input.format === "json") await printPieces(outcome.json ? [outcome.json()] : jsonPieces(outcome.result));
  else if (input.format === "sarif") process.stdout.write(outcome.sarif?.() ?? sarifReport(findings));
  else print(outcome.text());
  const isOverThreshold =
    failOn !== "none" && (outcome.gated ?? findings).some(({ severity }) => isAtLeast(severity, failOn));
  return outcome.failed || isOverThreshold ? EXIT.checkFailed : EXIT.ran;
}

/** Each piece waits for the last, or a slow pipe would hold them all in memory. */
async function printPieces(pieces: Iterable<string | Uint8Array>): Promise<void> {
  for (const piece of pieces) if (await new Promise((done) => process.stdout.write(piece, done))) return;
}

function print(text: string | readonly string[]): number {
  const colour = Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  process.stdout.write(`${forTerminal(typeof text === "string" ? text : text.join("\n"), colour)}\n`);
  return EXIT.ran;
}
