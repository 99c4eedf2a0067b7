import type { ConfigFile } from "./config-files.ts";

export const CLIENT_NAMES = {
  "claude-code": "Claude Code",
  "claude-desktop": "Claude Desktop",
  cursor: "Cursor",
  vscode: "VS Code",
  codex: "Codex",
  gemini: "Gemini CLI",
} as const;
export type Client = keyof typeof CLIENT_NAMES;

export const SCOPES = ["managed", "local", "project", "user", "plugin"] as const;
export type Scope = (typeof SCOPES)[number];

export const STATUSES = ["active", "pending", "shadowed", "disabled", "invalid", "ignored"] as const;
export type Status = (typeof STATUSES)[number];

export type Transport = "stdio" | "http" | "sse" | "ws";

/** What an entry says to start or connect to. */
export interface Launch {
  transport: Transport | null;
  /** The program and its arguments, as written. Empty for a remote server. */
  command: string[];
  url: string;
  /** Why the client skips it. */
  fault?: string;
}

/** One entry of one file. It holds secrets, so it never leaves the audit: results get a `ServerRow`. */
export interface Server extends Launch {
  name: string;
  client: Client;
  scope: Scope;
  file: ConfigFile;
  line: number | null;
  entry: Record<string, unknown>;
  status: Status;
  /** Why it has a status other than active. */
  reason: string | null;
  /** Fills in variables as its client would. */
  expand(text: string): string;
  /** `name@marketplace`, for a plugin's server. */
  plugin?: string;
  /** A switch that names this server and does nothing. */
  deadSwitch?: { file: ConfigFile; line: number | null; key: string; why: string };
}

export function setStatus(server: Server, status: Status, reason: string): void {
  server.status = status;
  server.reason = reason;
}

/** It runs now, or will once it is approved. */
export function isInUse({ status }: Server): boolean {
  return status === "active" || status === "pending";
}

export function isAlwaysOn({ status, scope }: Server): boolean {
  return status === "active" && scope !== "project" && scope !== "local";
}

/** Equal for two entries that start the same program or reach the same address. */
export function endpointKey({ command, url, expand }: Server): string {
  return JSON.stringify(command.length > 0 ? command.map(expand) : expand(url));
}
