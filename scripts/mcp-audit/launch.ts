import { asString, asStrings, isRecord } from "../core/values.ts";
import type { Launch, Transport } from "./server.ts";

const TRANSPORTS = new Map<unknown, Transport>([
  ["stdio", "stdio"],
  ["http", "http"],
  ["streamable-http", "http"],
  ["sse", "sse"],
  ["ws", "ws"],
]);

const isText = (value: unknown): boolean => typeof value === "string";
const isTextMap = (value: unknown): boolean => isRecord(value) && Object.values(value).every(isText);

/** `bareUrl` is what a `url` with no `type` means to the client. Claude Code has no such thing, and checks types. */
export function launchOf(entry: unknown, bareUrl?: Transport): Launch {
  if (!isRecord(entry)) return { transport: null, command: [], url: "", fault: "its entry is not an object" };
  const program = asString(entry.command) ?? "";
  const httpUrl = bareUrl ? asString(entry.httpUrl) : null;
  const url = httpUrl ?? asString(entry.url) ?? "";
  const implied = httpUrl ? "http" : url && entry.command === undefined ? bareUrl : "stdio";
  const transport = (entry.type === undefined ? implied : (TRANSPORTS.get(entry.type) ?? (bareUrl && implied))) ?? null;
  const isLocal = transport === "stdio" || (transport === null && url === "");
  const launch = {
    transport,
    command: isLocal && program ? [program, ...asStrings(entry.args)] : [],
    url: isLocal && program ? "" : url,
  };
  return { ...launch, fault: faultOf(entry, launch, bareUrl === undefined) };
}

function faultOf(
  entry: Record<string, unknown>,
  { transport, command, url }: Launch,
  checksTypes: boolean,
): string | undefined {
  if (!transport)
    return entry.type === undefined ? 'it has a "url" but no "type"' : 'its "type" is not stdio, http, sse or ws';
  if (transport !== "stdio") {
    if (!url) return 'it has no "url" string';
    return checksTypes && entry.headers !== undefined && !isTextMap(entry.headers)
      ? 'its "headers" are not an object of strings'
      : undefined;
  }
  if (command.length === 0) return 'it has no "command" string';
  if (entry.args !== undefined && !(Array.isArray(entry.args) && (!checksTypes || entry.args.every(isText))))
    return 'its "args" are not a list of strings';
  return checksTypes && entry.env !== undefined && !isTextMap(entry.env)
    ? 'its "env" is not an object of strings'
    : undefined;
}
