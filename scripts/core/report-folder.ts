import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { explainSystemError, UserError } from "./errors.ts";
import { pathInside, shownPath } from "./paths.ts";
import { maskTokens } from "./secrets.ts";
import { writeAtomic } from "./write.ts";

export const REPORT_FOLDER = ".bearings";

/** `.bearings/` in the target, or the folder that `--out` names. Nothing is created before the first write. */
export class ReportFolder {
  private readonly target: string;
  private readonly isDefault: boolean;
  readonly folder: string;

  constructor(target: string, out?: string) {
    this.target = target;
    this.isDefault = out === undefined;
    this.folder = out === undefined ? join(target, REPORT_FOLDER) : resolve(out);
  }

  /** The absolute path of a report. */
  pathOf(name: string): string {
    return this.isDefault ? pathInside(this.target, join(REPORT_FOLDER, name)) : pathInside(this.folder, name);
  }

  /** Returns the path as results give it. Credentials in a string are masked; bytes go as they are. */
  write(name: string, content: string | Uint8Array): string {
    const shown = shownPath(this.target, join(this.folder, name));
    try {
      const path = this.pathOf(name);
      if (this.needsIgnoreFile()) writeAtomic(this.pathOf(".gitignore"), "*\n", shown);
      writeAtomic(path, typeof content === "string" ? maskTokens(content) : content, shown);
    } catch (cause) {
      const error = explainSystemError(cause, shown);
      if (!(error instanceof UserError)) throw error;
      throw new UserError(error.reason, { file: shown, remedy: "Pass --out with a folder that you can write to" });
    }
    return shown;
  }

  writeJson(name: string, value: unknown): string {
    return this.write(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  /** An `--out` folder that already holds the user's files must not vanish from git. */
  private needsIgnoreFile(): boolean {
    if (existsSync(join(this.folder, ".gitignore"))) return false;
    return this.isDefault || !existsSync(this.folder) || readdirSync(this.folder).length === 0;
  }
}
