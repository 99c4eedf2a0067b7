import { joinPath } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import type { Ecosystem } from "../../scan/manifests/manifest.ts";
import { packageManagerOf } from "../../scan/manifests/package-manager.ts";
import { type Command, commandsOf } from "../document/commands.ts";
import { isDisowned, isForbidden } from "../document/cues.ts";
import type { Context, Document } from "../document/document.ts";
import type { Repository } from "../repository/repository.ts";
import { isExcusedCommand, namesFolder, startFolders, writtenUpTo } from "../tasks/command-claims.ts";
import { readNodeCommand } from "../tasks/node-command.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

const PYTHON_INSTALL = /^(?:uv sync|poetry (?:install|sync)|pdm (?:install|sync)|pipenv (?:install|sync))$/;
/** "use yarn", but not "use bun for tests" or "use npm scripts". */
const ADVICE =
  /\b(?:uses?|using|managed (?:with|by)|package manager[*_]*(?::| is))[*_]*\s+[*_`]*(npm|pnpm|yarn|bun|poetry|pdm|pipenv|uv)\b[*_`]*(?=\s*(?:$|[,;!(]|\.(?:\s|$)|\n|instead\b|not\b|only\b|exclusively\b|to (?:install|manage)\b|(?:as|for) (?:the |a |its |our |all )?(?:package|dependenc|install|everything)))/gi;
/** A code span gives an order when it opens its line, follows a label, or follows a verb in the imperative. */
const ORDER = /^\W*$|:\W*$|\b(?:run|use|execute|do|first|then)\W*$|^\W*(?:install|set ?up|bootstrap)\b/i;
const DESCRIPTION =
  /\b(?:runs|executes|calls|invokes|spawns|installs|performs|triggers|will|would|can|may|automatically|users?|consumers?)\b/i;

interface Claim {
  manager: string;
  offset: number;
  evidence: string;
  folders: string[];
  /** The sentence or fence around it. */
  surroundings: string;
  context: Context;
  isExcused: boolean;
}

export const packageManagerRule: Rule = {
  id: "package-manager",
  check: (document, repository) =>
    [
      ...commandsOf(document, repository).flatMap((command) => installClaim(command, document) ?? []),
      ...adviceClaims(document),
    ].map((claim) => checkManager(claim, repository)),
};

/** A command that installs the project's own dependencies: it names no package. */
function installClaim(command: Command, document: Document): Claim | null {
  const { words, context, isInFence } = command;
  const node = readNodeCommand(words);
  const operands = node?.operands ?? words.slice(1).filter(({ text }) => !text.startsWith("-"));
  const line = [words[0], ...operands].map((word) => word?.text).join(" ");
  const isBareYarn =
    line === "yarn" &&
    (isInFence || /\brun\W*$/i.test(context.before)) &&
    !node?.flags.some((flag) => /^-(?:v|-version|-help)$/.test(flag));
  const isInstall = node ? /^\w+ (?:install|i|ci)$/.test(line) || isBareYarn : PYTHON_INSTALL.test(line);
  const [first] = words;
  if (!first || !isInstall || node?.flags.some((flag) => flag === "-g" || flag === "--global")) return null;
  const isDescribed = !isInFence && (!ORDER.test(context.before) || DESCRIPTION.test(context.before));
  return {
    manager: first.text,
    offset: first.offset,
    evidence: writtenUpTo(command, operands[0] ?? first, document),
    folders: startFolders(command, document)
      .slice(0, 1)
      .map((start) => joinPath(start, node?.folder ?? "")),
    surroundings: isInFence ? command.script : context.sentence,
    context,
    isExcused: isDescribed || isExcusedCommand(command),
  };
}

function adviceClaims(document: Document): Claim[] {
  return document.prose.flatMap(({ text, offset, contextAt }) =>
    [...text.matchAll(ADVICE)].map(({ 0: evidence, 1: manager = "", index }) => {
      const context = contextAt(index, index + evidence.length);
      const isExcused =
        isForbidden({ ...context, after: "" }) ||
        isDisowned({ ...context, after: "" }) ||
        /\b(?:if|when|users?|may|can)\b/i.test(context.before);
      const folders = document.bases.slice(0, 1);
      return {
        manager: manager.toLowerCase(),
        offset: offset + index,
        evidence,
        folders,
        surroundings: "",
        context,
        isExcused,
      };
    }),
  );
}

function checkManager(claim: Claim, repository: Repository): Verdict {
  const {
    manager,
    offset,
    folders: [folder],
  } = claim;
  const ecosystem: Ecosystem = /^(?:npm|pnpm|yarn|bun)$/.test(manager) ? "npm" : "python";
  const actual = folder === undefined ? null : packageManagerOf(ecosystem, folder, repository.tree);
  if (actual?.name === manager) return ok(offset);
  if (!actual?.source || claim.isExcused) return unknown(offset);
  // "npm install, or pnpm install" leaves the choice to the reader.
  if (new RegExp(`\\b${actual.name} (?:install|i|ci|sync)\\b(?! +-g)`).test(claim.surroundings)) return unknown(offset);
  const isAboutPackage = repository
    .manifests()
    .some(
      (other) =>
        other.ecosystem === ecosystem &&
        other.folder !== folder &&
        packageManagerOf(ecosystem, other.folder, repository.tree).name === manager &&
        namesFolder(claim.context, other.folder, other.name),
    );
  if (isAboutPackage) return ok(offset);
  const message = `This project installs with ${actual.name}, not ${manager}: see ${code(actual.source)}.`;
  return { status: "stale", offset, evidence: claim.evidence, severity: "high", message, suggestion: actual.name };
}
