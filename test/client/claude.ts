import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { PLUGIN_ROOT, runAsync } from "../support/cli.ts";
import { scratchFolder } from "../support/project.ts";
import { startMockModel } from "./mock-model.ts";

const PACKAGE = `@anthropic-ai/claude-code-${process.platform}-${process.arch}`;
const CLAUDE = join(PLUGIN_ROOT, "test/node_modules", PACKAGE, process.platform === "win32" ? "claude.exe" : "claude");

/** A new home for the client: nothing of this machine's own settings or credentials reaches it. */
export function clientHome() {
  const home = scratchFolder("home ");
  for (const folder of ["tmp", ".claude"]) mkdirSync(join(home, folder));
  return home;
}

/** Runs the pinned client in an otherwise empty environment. Its API address is always on loopback. */
export async function claude(args, { cwd, home = clientHome(), env = {}, model, input } = {}) {
  const api = model ?? (await startMockModel([]));
  const environment = {
    PATH: `${dirname(process.execPath)}:/usr/local/bin:/usr/bin:/bin`,
    HOME: home,
    TMPDIR: join(home, "tmp"),
    CLAUDE_CONFIG_DIR: join(home, ".claude"),
    ANTHROPIC_API_KEY: "dummy-key",
    ANTHROPIC_BASE_URL: api.url,
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    ...env,
  };
  try {
    return await runAsync(CLAUDE, args, { cwd: cwd ?? home, env: environment, input, timeout: 110_000 });
  } finally {
    if (!model) api.close();
  }
}

const textOf = (content) => (typeof content === "string" ? content : content.map((part) => part.text ?? "").join(""));

/**
 * One headless session against a scripted model. Whatever would prompt is refused and listed in `denials`.
 * `pluginDir: null` uses the plugins installed in `home`.
 */
export async function session({ prompt, turns = [], subagents, args = [], pluginDir = PLUGIN_ROOT, ...options }) {
  const model = await startMockModel(turns, subagents);
  const output = ["--output-format", "stream-json", "--verbose", "--include-hook-events"];
  const plugin = pluginDir ? ["--plugin-dir", pluginDir] : [];
  try {
    const commandLine = ["-p", prompt, ...plugin, ...output, "--permission-mode", "manual", ...args];
    const { stdout, stderr } = await claude(commandLine, { ...options, model });
    const events = stdout.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : []));
    const result = events.findLast((event) => event.type === "result");
    if (!result) throw new Error(`the client gave no result: ${stderr}`);
    return {
      events,
      result,
      init: events.find((event) => event.subtype === "init"),
      hooks: events.filter((event) => event.subtype === "hook_response"),
      denials: result.permission_denials,
      /** The body of each request to the model, as text. */
      requests: model.requests,
      toolResults: events
        .flatMap((event) => (event.type === "user" ? event.message.content : []))
        .filter((part) => part.type === "tool_result")
        .map((part) => ({ text: textOf(part.content ?? ""), isError: part.is_error === true })),
    };
  } finally {
    model.close();
  }
}
