import { homedir } from "node:os";
import { type ProcessRow, readProcessTable } from "./processes/table.ts";

/** All that the audit takes from outside the project, so that a test can stand in for it. */
export interface Machine {
  home: string;
  env: Record<string, string | undefined>;
  platform: NodeJS.Platform;
  /** Where an administrator's settings are. */
  managedFolder: string;
  /** Null if the table cannot be read. */
  processes(): ProcessRow[] | null;
}

const MANAGED_FOLDERS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "/Library/Application Support/ClaudeCode",
  win32: "C:\\Program Files\\ClaudeCode",
};

export function thisMachine(): Machine {
  const { env, platform } = process;
  return {
    home: homedir(),
    env,
    platform,
    managedFolder: MANAGED_FOLDERS[platform] ?? "/etc/claude-code",
    processes: () => readProcessTable(platform),
  };
}
