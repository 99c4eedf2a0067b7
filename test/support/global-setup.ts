import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Builds once, and keeps every test away from the real home, cache and git configuration. */
export default function setup() {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "bearings-test-")));
  Object.assign(process.env, {
    BEARINGS_TEST_SCRATCH: scratch,
    XDG_CACHE_HOME: join(scratch, "cache"),
    GIT_CONFIG_GLOBAL: join(scratch, "gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
  });
  execFileSync(process.execPath, ["bin/bearings", "--version"], { stdio: ["ignore", "ignore", "inherit"] });
  return () => rmSync(scratch, { recursive: true, force: true });
}
