import { readdirSync, readFileSync } from "node:fs";
import { MCP_LIMITS } from "../../core/limits/mcp-audit.ts";
import { splitLines } from "../../core/lines.ts";
import { runProgram } from "../../core/process.ts";
import { asList, asString, dig } from "../../core/values.ts";

/** A command line may hold secrets. It is compared, and never shown. */
export interface ProcessRow {
  pid: number;
  parent: number;
  /** Resident. */
  bytes: number;
  /** With spaces between its words, which is all that macOS and Windows give. */
  commandLine: string;
}

const CIM_QUERY =
  "[Console]::OutputEncoding = [Text.Encoding]::UTF8; Get-CimInstance Win32_Process | Select-Object ProcessId,ParentProcessId,WorkingSetSize,CommandLine | ConvertTo-Json -Compress";

/** Every process, read once. Null if the system will not say. */
export function readProcessTable(platform: NodeJS.Platform, run = runProgram): ProcessRow[] | null {
  const output = (program: string, ...args: string[]): string | null => {
    const { status, stdout } = run(program, args, { timeoutMs: MCP_LIMITS.processListMs });
    return status === 0 ? stdout : null;
  };
  if (platform === "win32")
    return fromCim(output("powershell.exe", "-NoProfile", "-NonInteractive", "-Command", CIM_QUERY));
  // Small Linux images have no `ps`.
  return (platform === "linux" ? fromProc() : null) ?? fromPs(output("ps", "-axww", "-o", "pid=,ppid=,rss=,args="));
}

function fromProc(): ProcessRow[] | null {
  try {
    const rows = readdirSync("/proc")
      .filter((name) => /^\d+$/.test(name))
      .flatMap(procRow);
    return rows.length > 0 ? rows : null;
  } catch {
    return null;
  }
}

function procRow(pid: string): ProcessRow[] {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    const field = (name: string): number => Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0);
    const commandLine = readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ");
    return [{ pid: Number(pid), parent: field("PPid"), bytes: field("VmRSS") * 1024, commandLine }];
  } catch {
    // It ended while we were reading.
    return [];
  }
}

function fromPs(output: string | null): ProcessRow[] | null {
  if (output === null) return null;
  return splitLines(output).flatMap((line) => {
    const [, pid, parent, kilobytes, commandLine] = /^\s*(\d+)\s+(\d+)\s+(\d+)\s+(.*)$/.exec(line) ?? [];
    return commandLine
      ? [{ pid: Number(pid), parent: Number(parent), bytes: Number(kilobytes) * 1024, commandLine }]
      : [];
  });
}

function fromCim(output: string | null): ProcessRow[] | null {
  if (output === null) return null;
  try {
    return asList(JSON.parse(output.trim())).map((row) => ({
      pid: Number(dig(row, "ProcessId")),
      parent: Number(dig(row, "ParentProcessId")),
      bytes: Number(dig(row, "WorkingSetSize")) || 0,
      commandLine: asString(dig(row, "CommandLine")) ?? "",
    }));
  } catch {
    return null;
  }
}
