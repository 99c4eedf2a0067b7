import { foldersUpFrom, joinPath, nameOf, parentOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { asRecord, asString } from "../../core/values.ts";
import { isFixture } from "../../scan/file-kinds.ts";
import { type Command, commandsOf } from "../document/commands.ts";
import { isPlaceholder } from "../document/cues.ts";
import type { Document } from "../document/document.ts";
import type { Repository } from "../repository/repository.ts";
import { suggestName } from "../suggest.ts";
import { isExcusedCommand, namesFolder, startFolders, writtenUpTo } from "../tasks/command-claims.ts";
import { type NodeCommand, readNodeCommand, scriptOf } from "../tasks/node-command.ts";
import { mayBeProgram } from "../tasks/programs.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

export const scriptRule: Rule = {
  id: "script",
  check: (document, repository) =>
    commandsOf(document, repository).flatMap((command) => checkScript(command, document, repository) ?? []),
};

interface Scope {
  /** The folders whose package.json may hold the script. */
  folders: string[];
  /** A flag or a `cd` chose them. */
  isStated: boolean;
}

function checkScript(command: Command, document: Document, repository: Repository): Verdict | null {
  const parsed = readNodeCommand(command.words);
  const script = parsed && scriptOf(parsed);
  if (!parsed || !script) return null;
  const { tree, files } = repository;
  const { text: name, offset } = script.word;
  const manifestOf = (folder: string): Record<string, unknown> => tree.data(joinPath(folder, "package.json"));
  const scriptsIn = (folder: string): string[] => Object.keys(asRecord(manifestOf(folder).scripts));
  const hasScript = (folder: string): boolean =>
    scriptsIn(folder).includes(name) || (name === "start" && files.exists(joinPath(folder, "server.js")));

  const all = tree.named("package.json").map(parentOf);
  const scope = scopeOf(parsed, command, document, all, (folder) => asString(manifestOf(folder).name));
  if (scope.folders.some(hasScript)) return ok(offset);
  if (script.mayBeProgram && mayBeProgram(name, [...scope.folders, ""], repository)) return ok(offset);
  const isUndecidable =
    scope.folders.length === 0 || scope.folders.some((folder) => tree.isBroken(joinPath(folder, "package.json")));
  // With a dot it may be a file, which yarn and bun run too.
  const namePattern = script.mayBeProgram ? /^[a-z_][\w:-]*$/i : /^[a-z_][\w:.-]*$/i;
  const isNoName = !namePattern.test(name) || isPlaceholder(name) || /^(?:env|script|command)$/.test(name);
  if (isUndecidable || isNoName || parsed.flags.includes("--if-present") || isExcusedCommand(command))
    return unknown(offset);

  const others = scope.isStated ? [] : all.filter((folder) => !isFixture(`${folder}/`) && hasScript(folder));
  // Yarn runs a script with a colon in its name from any workspace.
  if (parsed.manager === "yarn" && name.includes(":") && others.length > 0) return ok(offset);
  if (others.some((folder) => namesFolder(command.context, folder, asString(manifestOf(folder).name))))
    return ok(offset);

  const manifest = code(joinPath(scope.folders[0] ?? "", "package.json"));
  const stale = { status: "stale", offset, evidence: writtenUpTo(command, script.word, document) } as const;
  const [other] = others;
  if (other !== undefined) {
    const message = `${manifest} has no script ${code(name)}; ${code(joinPath(other, "package.json"))} has.`;
    return { ...stale, severity: "low", message, suggestion: null, fix: "Say which folder to run it in." };
  }
  const message = parsed.isRecursive
    ? `No package has a script ${code(name)}.`
    : `${manifest} has no script ${code(name)}.`;
  return { ...stale, severity: "high", message, suggestion: suggestName(name, scope.folders.flatMap(scriptsIn)) };
}

function scopeOf(
  { filters, folder, isAtRoot, isRecursive }: NodeCommand,
  command: Command,
  document: Document,
  all: readonly string[],
  packageName: (folder: string) => string | null,
): Scope {
  if (command.place === "lost") return { folders: [], isStated: true };
  const starts = startFolders(command, document);
  if (isRecursive || filters.some((filter) => /[*{[!^]|\.\.\./.test(filter)))
    return { folders: [...all], isStated: true };
  if (filters.length > 0) {
    const isChosen = (home: string): boolean =>
      filters.some((filter) => [packageName(home), nameOf(packageName(home) ?? ""), home].includes(joinPath(filter)));
    return { folders: all.filter(isChosen), isStated: true };
  }
  if (isAtRoot) return { folders: all.filter((home) => home === ""), isStated: true };
  if (folder !== null)
    return {
      folders: starts.map((start) => joinPath(start, folder)).filter((home) => all.includes(home)),
      isStated: true,
    };
  const nearest = starts.flatMap((start) => foldersUpFrom(start).find((home) => all.includes(home)) ?? []);
  return { folders: [...new Set(nearest)], isStated: command.place?.isCertain ?? false };
}
