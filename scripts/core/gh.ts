import { type RunOptions, type RunProgram, runProgram } from "./process.ts";
import { maskSecrets } from "./secrets.ts";
import { dig } from "./values.ts";
import { oneLine, truncate } from "./wording.ts";

export interface GhFailure {
  ok: false;
  /** `missing`: not installed. `http`: the server refused, with `status`. `failed`: anything else. */
  cause: "missing" | "signed-out" | "http" | "failed";
  status: number | null;
  /** One line, with secrets masked. */
  message: string;
}

export type GhReply<Value> = { ok: true; value: Value } | GhFailure;

export interface GhOptions extends Pick<RunOptions, "cwd" | "timeoutMs"> {
  /** GitLab's `glab` takes the same `api` command. */
  program?: "gh" | "glab";
  run?: RunProgram;
}

const SIGNED_OUT_EXIT = 4;
const PAGE_SIZE = 100;

/** Whatever the user's settings say: no prompt, pager, colour or update notice. */
const PLAIN_OUTPUT = {
  GH_PROMPT_DISABLED: "1",
  GH_NO_UPDATE_NOTIFIER: "1",
  GH_PAGER: "",
  GH_FORCE_TTY: undefined,
  GH_DEBUG: undefined,
  CLICOLOR_FORCE: undefined,
  NO_COLOR: "1",
};

/** What `gh` printed. A failure is a value, since most callers go on without the answer. */
export function runGh(args: readonly string[], options: GhOptions = {}): GhReply<string> {
  const { program = "gh", run = runProgram, ...settings } = options;
  const { status, stdout, stderr } = run(program, args, { timeoutMs: 30_000, ...settings, env: PLAIN_OUTPUT });
  if (status === 0) return { ok: true, value: stdout };
  if (status === null && stderr.includes("ENOENT")) return failure("missing", `${program} is not installed`);
  const http = Number(/\bHTTP (\d{3})\b/.exec(stderr)?.[1]) || null;
  if (status === SIGNED_OUT_EXIT || http === 401) {
    return failure("signed-out", `${program} is signed out (run "${program} auth login")`, http);
  }
  const said = truncate(oneLine(maskSecrets(stderr)).replace(/^(?:gh|glab): /, ""), 200);
  return failure(http ? "http" : "failed", said || `${program} failed without a message`, http);
}

/** For a command that prints one JSON document. */
export function ghJson(args: readonly string[], options: GhOptions = {}): GhReply<unknown> {
  const reply = runGh(args, options);
  if (!reply.ok) return reply;
  try {
    return { ok: true, value: JSON.parse(reply.value) };
  } catch {
    return failure("failed", `${options.program ?? "gh"} did not answer with JSON`);
  }
}

/** A GET. The query goes in `path`, because `-f` would turn the request into a POST. */
export function ghApi(path: string, options: GhOptions = {}): GhReply<unknown> {
  return ghJson(["api", path], options);
}

/**
 * The items of a paged list, which is the reply itself or its field `key`. Pages are asked for one by one,
 * since `--paginate` prints several documents back to back.
 */
export function ghApiList(
  path: string,
  { key, mostPages = 30, ...options }: GhOptions & { key?: string; mostPages?: number } = {},
): GhReply<unknown[]> {
  const items: unknown[] = [];
  for (let page = 1; page <= mostPages; page++) {
    const reply = ghApi(`${path}${path.includes("?") ? "&" : "?"}per_page=${PAGE_SIZE}&page=${page}`, options);
    if (!reply.ok) return reply;
    const list = key ? dig(reply.value, key) : reply.value;
    if (!Array.isArray(list)) return failure("failed", "the reply holds no list");
    items.push(...list);
    if (list.length < PAGE_SIZE) return { ok: true, value: items };
  }
  return failure("failed", `the list is longer than ${mostPages * PAGE_SIZE} items`);
}

function failure(cause: GhFailure["cause"], message: string, status: number | null = null): GhFailure {
  return { ok: false, cause, status, message };
}
