import type { Expansion } from "../../core/formats/shell.ts";
import { type CommandSite, commandsOf } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { type Command, contains, downstreamOf, outputFile } from "../script.ts";
import { githubFlows, groovyNames, isCredential, secretAmong, soundsSecret, variableFlows } from "../taint.ts";

const PRINTERS = /^(?:echo|printf|write-(?:host|output))$/;
const ENCODERS = /^(?:base64|base32|xxd|od|hexdump|rev)$/;
/** The platform takes such a line as an instruction, and does not show it. */
const LOG_COMMAND = /^(?:::(?:add-mask|set-output|save-state|set-env)|##vso\[)/;
/** Teams keep plain settings among their secrets too, and build the names of images and buckets from them. */
const PLAIN_SETTING =
  /[._](?:registry|repo(?:sitory)?|image|region|zone|host|port|user|(?:user)?name|bucket|project|org|id|email|path|dir|domain|namespace|cluster)$/;

export const secretEcho: Rule = {
  id: "secret-echo",
  category: "F",
  severity: "high",
  title: "A secret is printed to the log",
  description:
    "Masking hides only exact copies of secrets that the platform knows. Anything else stays in the log for all who can read it.",
  fix: "Remove the command. If it has run where others can read the log, rotate the secret.",
  example: 'run: test -n "$TOKEN" && echo "TOKEN is set"',
  *check(pipeline) {
    for (const site of commandsOf(pipeline)) {
      const { script, command } = site;
      if (!PRINTERS.test(command.program) || command.shell.within || site.step.isCaptured || command.args[0] === "-v")
        continue;
      const downstream = downstreamOf(command);
      const reachesLog = [command, ...downstream].every((each) => !outputFile(each)) && downstream.every(passesOn);
      if (!reachesLog || command.args.some((arg) => LOG_COMMAND.test(arg))) continue;
      const expansions = command.words.flatMap((word) => word.expansions);
      const hidden = expansions.filter((each) => /^\$\{(?:#|\w+:?\+)/.test(script.textOf(each)));
      const printed = expansions.filter((each) => !hidden.some((outer) => contains(outer, each)));
      const inBatch =
        script.shell === "unknown"
          ? [...command.args.join(" ").matchAll(/%(\w+)%/g)].map((match) => match[1] ?? "")
          : [];
      const secret =
        printed.map((each) => secretIn(each, site)).find(Boolean) ??
        inBatch.find((name) => isSecretVariable(name, site));
      if (!secret) continue;
      const at = script.placeOf(command.shell);
      if (downstream.some(({ program }) => ENCODERS.test(program))) {
        yield { at, severity: "critical", message: `${secret} is encoded and then printed, which defeats masking.` };
      } else yield { at, message: `${secret} is printed to the log.` };
    }
  },
};

/** It prints all that it reads, in some form. */
function passesOn({ program, args }: Command): boolean {
  if (program === "tr") return /^-d \\{1,2}[nr]$/.test(args.join(" "));
  if (program === "sed") return args.some((arg) => /^s\/\.\/.*&/.test(arg));
  return ENCODERS.test(program) || program === "cat" || program === "fold";
}

function isSecretVariable(name: string, site: CommandSite): boolean {
  const flows = site.pipeline.platform === "github-actions" ? variableFlows(name, site) : [];
  const isFromSecrets = secretAmong(flows.filter(({ path }) => !PLAIN_SETTING.test(path))) !== undefined;
  return isFromSecrets || soundsSecret(name) || isCredential(name, site);
}

function secretIn(expansion: Expansion, site: CommandSite): string | undefined {
  if (expansion.kind === "variable") return isSecretVariable(expansion.name, site) ? expansion.name : undefined;
  const expression = site.script.placeholders.find(({ start }) => start === expansion.start)?.expression;
  if (!expression) return undefined;
  const { platform } = site.pipeline;
  if (platform === "github-actions") {
    const flows = githubFlows(expression, site);
    return (
      secretAmong(flows) ??
      flows.find(({ path }) => /^(?:env|github)\./.test(path) && soundsSecret(path.replace(/.*\./, "")))?.path
    );
  }
  // A CircleCI parameter usually holds a variable's name, and an Azure one is no secret.
  const names =
    platform === "jenkins"
      ? groovyNames(expression)
      : [expression].filter((name) => !/^(?:pipeline\.)?parameters\.|^inputs\./.test(name));
  return names.find((name) => /^[\w.-]+$/.test(name) && isSecretVariable(name, site));
}
