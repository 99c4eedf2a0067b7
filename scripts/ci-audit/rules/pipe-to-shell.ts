import { type CommandSite, commandsOf, isLoopback, resolvedArguments } from "../queries.ts";
import { stakesOf, weighted } from "../roles.ts";
import type { Rule } from "../rule.ts";
import { type Command, contains, downstreamOf, unwrap } from "../script.ts";

const DOWNLOADERS = /^(?:curl|wget|iwr|irm|invoke-(?:webrequest|restmethod))$/;
const SHELLS = /^(?:ba|z|da|k|a)?sh$/;
const INTERPRETERS = /^(?:python[\d.]*|node|ruby|perl|php|pwsh|powershell)$/;
const EVALUATORS = /^(?:iex|invoke-expression)$/;
const PASSES_ON = /^(?:tee|cat|gunzip|zcat|tac)$/;

export const pipeToShell: Rule = {
  id: "pipe-to-shell",
  category: "E",
  severity: "medium",
  title: "A download is run as code",
  description:
    "Whatever the server sends runs at once with the job's secrets, and nothing records or checks what that was.",
  fix: "Download a fixed version to a file, check its checksum, then run it.",
  example:
    'run: |\n  curl -fsSLo install.sh <URL of a fixed version>\n  echo "<sha256>  install.sh" | sha256sum -c\n  sh install.sh',
  *check(pipeline) {
    for (const site of commandsOf(pipeline)) {
      const runner = runnerOf(site);
      if (!runner) continue;
      const addresses = [...resolvedArguments(site), ...(site.command.program === runner ? [restOfLine(site)] : [])];
      if (addresses.some((address) => isLoopback(address) || /\/[0-9a-f]{40}\//i.test(address))) continue;
      const message = `A download is run by ${runner} without being checked.`;
      yield { at: site.script.placeOf(site.command.shell), ...weighted(message, stakesOf(pipeline, site.job)) };
    }
  },
};

function restOfLine({ script, command }: CommandSite): string {
  return script.body.text.slice(command.shell.start).replace(/\n.*/s, "");
}

/** The program that runs what this command downloads. */
function runnerOf(site: CommandSite): string | undefined {
  const { command } = site;
  if (EVALUATORS.test(command.program)) {
    const runsDownload =
      /^\S+\s*(?:\(|"& ?\{).*(?:DownloadString|\b(?:iwr|irm|Invoke-WebRequest|Invoke-RestMethod)\b)/i.test(
        restOfLine(site),
      );
    return runsDownload && !/\/\/(?:localhost|127\.)/.test(restOfLine(site)) ? command.program : undefined;
  }
  if (!DOWNLOADERS.test(command.program)) return undefined;
  const consumer = downstreamOf(command).find(({ program }) => !PASSES_ON.test(program));
  if (consumer) return runsItsInput(consumer) ? consumer.program : undefined;

  const { within } = command.shell;
  if (!within) return undefined;
  const outer = unwrap(within.outer);
  const at = outer.words.findIndex((word) => contains(word, command.shell));
  const isWholeWord = at >= 0 && /^(?:[$<]\(|`)/.test(outer.args[at] ?? "");
  const runsCode = SHELLS.test(outer.program) || INTERPRETERS.test(outer.program);
  const isScript =
    within.kind === "process"
      ? (runsCode || /^(?:source|\.)$/.test(outer.program)) &&
        (at < 0 ? runsItsInput(outer) : outer.args.slice(0, at).every((arg) => arg.startsWith("-")))
      : isWholeWord && (outer.program === "eval" || (runsCode && /^-\w*[ce]$/.test(outer.args[at - 1] ?? "")));
  return isScript ? outer.program : undefined;
}

/** With a script or `-c` of its own, a program takes its input as data. */
function runsItsInput({ program, args }: Command): boolean {
  if (EVALUATORS.test(program)) return true;
  const isShell = SHELLS.test(program);
  if (!isShell && !INTERPRETERS.test(program)) return false;
  for (const [at, arg] of args.entries()) {
    if (arg === "-" || arg === "--" || arg === "/dev/stdin" || (isShell && /^-\w*s/.test(arg))) return true;
    if (/^-\w*o$/.test(args[at - 1] ?? "") || args[at + 1] === "-") continue;
    if (!arg.startsWith("-") || (isShell ? /^-\w*c/ : /^-\w*[cmepnr]|^--(?:eval|print)/i).test(arg)) return false;
  }
  return true;
}
