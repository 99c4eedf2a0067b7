import type { Severity } from "../core/findings.ts";
import type { BrokenFile } from "./config-files.ts";
import type { Machine } from "./machine.ts";
import type { Instance } from "./processes/match.ts";
import type { Server } from "./server.ts";

export interface Facts {
  servers: Server[];
  broken: BrokenFile[];
  /** Null when only the project's own files are audited. */
  machine: Machine | null;
  /** The packages of the project's package.json, which npx runs in the version that is installed. */
  dependencies: ReadonlySet<string>;
  /** Absent for a server whose processes cannot be known. */
  instances: Map<Server, Instance[]>;
}

export interface Hit {
  /** What it is about, and by default where it is. */
  about: Server | BrokenFile;
  severity: Severity;
  message: string;
  fix: string;
  /** The server's endpoint, unless given. */
  evidence?: string;
  place?: { file: string; line: number | null };
}

export interface Rule {
  id: string;
  check(facts: Facts): Hit[];
}
