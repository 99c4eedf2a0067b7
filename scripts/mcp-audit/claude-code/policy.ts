// `deniedMcpServers` and `allowedMcpServers`, whose items name a server, a command or a URL pattern.
import { asString, asStrings, dig } from "../../core/values.ts";
import type { Server } from "../server.ts";
import type { Settings } from "./settings.ts";

function matches(item: unknown, { name, command, url, expand }: Server): boolean {
  const pattern = asString(dig(item, "serverUrl"));
  if (pattern !== null) return url !== "" && matchesWildcards(pattern, expand(url));
  const wanted = asStrings(dig(item, "serverCommand"));
  if (wanted.length > 0) return JSON.stringify(wanted) === JSON.stringify(command.map(expand));
  return dig(item, "serverName") === name;
}

function matchesWildcards(pattern: string, text: string): boolean {
  const [first = "", ...parts] = pattern.split("*");
  const last = parts.pop();
  if (last === undefined) return text === first;
  let at = text.startsWith(first) ? first.length : -1;
  for (const part of parts) at = at < 0 || !text.includes(part, at) ? -1 : text.indexOf(part, at) + part.length;
  return at >= 0 && text.slice(at).endsWith(last);
}

/** Why policy blocks the server, if it does. */
export function policyBlock(server: Server, settings: Settings): string | undefined {
  const denial = settings.list("deniedMcpServers").find(({ item }) => matches(item, server));
  if (denial) return `deniedMcpServers in ${denial.file.shown} names it`;
  const allowList = settings.setting(["allowedMcpServers"]);
  if (!allowList) return undefined;
  const items = settings.list("allowedMcpServers").map(({ item }) => item);
  // Once the list names any command (or URL), a name alone admits no server of that kind.
  const strict = items.filter((item) => dig(item, server.transport === "stdio" ? "serverCommand" : "serverUrl"));
  return (strict.length > 0 ? strict : items).some((item) => matches(item, server))
    ? undefined
    : `allowedMcpServers in ${allowList.file.shown} leaves it out`;
}
