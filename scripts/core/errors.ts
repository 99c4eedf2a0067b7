export interface Fault {
  file?: string;
  line?: number;
  /** What the user can do about it. */
  remedy?: string;
}

/** Bad input or usage. The CLI prints its message as one line and exits 2. */
export class UserError extends Error {
  readonly reason: string;
  readonly fault: Fault;

  constructor(reason: string, fault: Fault = {}) {
    const place = fault.file ? `${fault.file}${fault.line ? `:${fault.line}` : ""}: ` : "";
    super(`${place}${reason}${fault.remedy ? `. ${fault.remedy}` : ""}`);
    this.reason = reason;
    this.fault = fault;
  }
}

const SYSTEM_FAULTS: Record<string, [reason: string, remedy: string]> = {
  ENOENT: ["no such file or folder", "Check the path"],
  ENOTDIR: ["a part of the path is not a folder", "Check the path"],
  EISDIR: ["is a folder, not a file", "Name a file"],
  EEXIST: ["something else is in the way", "Move it, or choose another place"],
  EACCES: ["permission denied", "Change its permissions, or choose another place"],
  EPERM: ["permission denied", "Change its permissions, or choose another place"],
  EROFS: ["the file system is read-only", "Choose another place"],
  ENOSPC: ["the disk is full", "Free some space and run again"],
  ELOOP: ["its symbolic links form a loop", "Mend the link"],
  ENAMETOOLONG: ["the path is too long", "Check the path"],
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Turns a file system failure that the user can mend into a `UserError`. Other errors pass through. */
export function explainSystemError(error: unknown, file?: string): unknown {
  const known = SYSTEM_FAULTS[errorCode(error) ?? ""];
  if (!known) return error;
  return new UserError(known[0], { file: file ?? (error as NodeJS.ErrnoException).path, remedy: known[1] });
}
