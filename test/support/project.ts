import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";

/** A folder that goes when the test run ends. */
export function scratchFolder(prefix = "project-") {
  return mkdtempSync(join(process.env.BEARINGS_TEST_SCRATCH ?? tmpdir(), prefix));
}

class Link {
  constructor(readonly target) {}
}

/** A file tree's value for a symbolic link. */
export const linkTo = (target) => new Link(target);

/** Values are text, bytes, `linkTo(...)`, an object to save as JSON, or null to delete. */
export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    const file = join(root, path);
    mkdirSync(dirname(file), { recursive: true });
    if (content === null) rmSync(file, { recursive: true, force: true });
    else if (content instanceof Link) symlinkSync(content.target, file);
    else if (typeof content === "string" || content instanceof Uint8Array) writeFileSync(file, content);
    else writeFileSync(file, `${JSON.stringify(content, null, 2)}\n`);
  }
}

/** A folder of files, with no git. */
export function makeProject(files = {}) {
  const root = scratchFolder();
  writeFiles(root, files);
  return root;
}

export function runGit(root, ...args) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  return execFileSync("git", [...identity, ...args], { cwd: root, encoding: "utf8", stdio: "pipe" });
}

export function commit(root, files = {}, message = "Change files") {
  writeFiles(root, files);
  runGit(root, "add", "-A");
  runGit(root, "commit", "-q", "--allow-empty", "-m", message);
}

/** A git repository with the files in one commit. */
export function makeRepository(files = {}) {
  const root = makeProject();
  runGit(root, "init", "-q", "-b", "main");
  commit(root, files, "Add files");
  return root;
}

export const readFile = (root, path) => readFileSync(join(root, path), "utf8");

/** Every file's bytes, less `.git` and `.bearings`: equal snapshots mean that nothing changed. */
export function snapshot(root, folder = root) {
  const entries = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === ".git" || entry.name === ".bearings") return [];
    if (entry.isDirectory()) return Object.entries(snapshot(root, path));
    return [[relative(root, path), entry.isFile() ? readFileSync(path, "latin1") : "(not a file)"]];
  });
  return Object.fromEntries(entries);
}
