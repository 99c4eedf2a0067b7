import { existsSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { maskerFor } from "./credentials.ts";
import { CLIENT_NAMES, isInUse, type Server } from "./server.ts";

const INTERPRETER = /(?:^|[\\/])(?:node|bun|tsx|python[\d.]*|ruby|php|(?:ba|z)?sh)(?:\.exe)?$/;
const SCRIPT = /^[^-].*\.(?:[cm]?[jt]s|py|rb|php|sh)$/;
/** A variable, `~` or URL: what it stands for is the client's business. */
const NOT_LITERAL = /[$%~{]|:\/\//;

/** The files that a command plainly needs: a program given by its path, and an interpreter's script. */
function filesOf([program = "", first = ""]: readonly string[]): string[] {
  return [
    ...(/^\S*[\\/]\S*$/.test(program) ? [program] : []),
    ...(INTERPRETER.test(program) && SCRIPT.test(first) ? [first] : []),
  ].filter((path) => !NOT_LITERAL.test(path));
}

function isMissing(path: string, { scope, entry, file }: Server, root: string): boolean {
  if (isAbsolute(path)) return !existsSync(path);
  // Only a project's own entry, with no folder of its choice, is known to start in the project.
  if ((scope !== "project" && scope !== "local") || entry.cwd !== undefined) return false;
  return ![root, dirname(file.path)].some((folder) => existsSync(resolve(folder, path)));
}

/** Notes and not findings, since the entry is sound: a fresh checkout lacks its build output. */
export function notesOnMissingFiles(servers: readonly Server[], root: string): string[] {
  return servers.filter(isInUse).flatMap((server) => {
    const missing = filesOf(server.command).find((path) => isMissing(path, server, root));
    if (missing === undefined) return [];
    return `"${server.name}" (${CLIENT_NAMES[server.client]}) runs ${maskerFor(server)(missing)}, which does not exist here. It cannot start until that is built or the path is mended.`;
  });
}
