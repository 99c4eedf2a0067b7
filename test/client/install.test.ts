import { execFileSync, spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { SHOP } from "../context/projects.ts";
import { bearings, bearingsAsync } from "../support/cli.ts";
import { freshClone } from "../support/install.ts";
import { makeProject, makeRepository, readFile, runGit, scratchFolder } from "../support/project.ts";
import { claude, clientHome, session } from "./claude.ts";
import { bash, listenOnLoopback } from "./mock-model.ts";

const SLOW = 400_000;

const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"], {
    cwd,
    encoding: "utf8",
  }).trim();

// The client gets no network, so npm's cache must hold every package first.
beforeAll(() => void npm(freshClone(), "ci", "--ignore-scripts"), SLOW);

/** `git http-backend` is a CGI program: its output is headers, a blank line and the body. */
function serveGit(folder) {
  return listenOnLoopback((request, response) => {
    const [path, query = ""] = request.url.split("?");
    const cgi = {
      GIT_PROJECT_ROOT: folder,
      GIT_HTTP_EXPORT_ALL: "1",
      PATH_INFO: path,
      QUERY_STRING: query,
      REQUEST_METHOD: request.method,
    };
    const headers = {
      CONTENT_TYPE: request.headers["content-type"],
      HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
    };
    const backend = spawn("git", ["http-backend"], { env: { PATH: process.env.PATH, ...cgi, ...headers } });
    const chunks = [];
    request.pipe(backend.stdin);
    backend.stdout
      .on("data", (chunk) => chunks.push(chunk))
      .on("end", () => {
        const output = Buffer.concat(chunks);
        const split = output.indexOf("\r\n\r\n");
        const fields = output
          .subarray(0, split)
          .toString()
          .split("\r\n")
          .map((line) => line.split(": "));
        response.writeHead(200, Object.fromEntries(fields)).end(output.subarray(split + 4));
      });
  });
}

test("installed from a git marketplace, a skill works at once", { timeout: SLOW }, async () => {
  const bare = join(scratchFolder(), "bearings.git");
  runGit(freshClone(), "clone", "-q", "--bare", ".", bare);
  const [server, home, cwd] = [await serveGit(dirname(bare)), clientHome(), makeRepository(SHOP)];
  const [cache, registry] = ["cache", "registry"].map((key) => npm(cwd, "config", "get", key));
  writeFileSync(join(home, ".npmrc"), `cache=${cache}\nregistry=${registry}\noffline=true\n`);
  try {
    expect((await claude(["plugin", "marketplace", "add", `${server.url}/${basename(bare)}`], { home })).status).toBe(
      0,
    );
    expect((await claude(["plugin", "install", "bearings@bearings"], { home })).status).toBe(0);
  } finally {
    server.close();
  }
  const [{ installPath }] = (await claude(["plugin", "list", "--json"], { home })).json;
  expect(existsSync(join(installPath, "node_modules/.package-lock.json"))).toBe(true);
  const run = await session({
    home,
    cwd,
    pluginDir: null,
    prompt: "/bearings:agents-md",
    turns: [bash("bearings agents-md")],
  });
  expect(run.denials).toEqual([]);
  expect(readFile(cwd, "AGENTS.md")).toContain("pnpm test");
});

test("in a fresh clone a hook installs nothing, and two first commands install once", { timeout: SLOW }, async () => {
  const clone = freshClone();
  const options = { launcher: join(clone, "bin/bearings"), env: { npm_config_offline: "true" } };
  const hook = bearings(["hook", "SessionStart"], { ...options, input: "{}" });
  expect([hook.status, Object.keys(hook.json), existsSync(join(clone, "node_modules"))]).toEqual([
    0,
    ["systemMessage"],
    false,
  ]);

  // A lock whose owner has died must not hold anyone up.
  writeFileSync(join(clone, ".install.lock"), execFileSync(process.execPath, ["-p", "process.pid"]));
  const runs = await Promise.all(
    [1, 2].map(() => bearingsAsync(["survey", makeRepository(SHOP), "--format", "json"], options)),
  );
  expect(runs.map(({ json }) => json.project.name)).toEqual(["shop", "shop"]);
  expect(runs.filter(({ stderr }) => stderr.includes("installing"))).toHaveLength(1);
  expect(runGit(clone, "status", "--porcelain")).toBe("");

  const help = join(clone, "scripts/cli/help.ts");
  writeFileSync(help, readFile(clone, "scripts/cli/help.ts").replace('"Commands"', '"Edited"'));
  expect(bearings(["--help"], options).stdout).toContain("Edited");
});

test("installed from npm pack, it surveys a repository", { timeout: SLOW }, () => {
  const [clone, user] = [freshClone(), makeProject({ "package.json": {} })];
  npm(user, "install", "--ignore-scripts", join(clone, npm(clone, "pack")));
  const { json } = bearings(["survey", makeRepository(SHOP), "--format", "json"], {
    launcher: join(user, "node_modules/.bin/bearings"),
  });
  expect(json.sections.filter(({ status }) => status === "failed")).toEqual([]);
  expect(json.project.name).toBe("shop");
});
