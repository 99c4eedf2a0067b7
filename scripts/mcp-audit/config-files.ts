import { existsSync } from "node:fs";
import { findNodeAtLocation, parseTree } from "jsonc-parser/lib/esm/main.js";
import { lazy } from "../core/collections.ts";
import { UserError } from "../core/errors.ts";
import { parseJson, parseJsonc } from "../core/formats/json.ts";
import { parseToml } from "../core/formats/toml.ts";
import { MCP_LIMITS } from "../core/limits/mcp-audit.ts";
import { LineIndex, splitLines } from "../core/lines.ts";
import { isInside, realLocation, relativePath } from "../core/paths.ts";
import { readText } from "../core/text.ts";
import { asRecord, dig, isRecord } from "../core/values.ts";
import type { Machine } from "./machine.ts";
import type { Client } from "./server.ts";

export type Format = "json" | "jsonc" | "toml";
const PARSERS = { json: parseJson, jsonc: parseJsonc, toml: parseToml };

export interface ConfigFile {
  path: string;
  /** As results give it. */
  shown: string;
  /** Empty if the file is broken. */
  value: Record<string, unknown>;
  lineOf(...keys: string[]): number | null;
}

export interface BrokenFile {
  client: Client;
  shown: string;
  line: number | null;
  /** Never quotes the file. */
  reason: string;
  fix: string;
}

/** Reads each configuration file once, and keeps the list of those that are broken. */
export class ConfigFiles {
  readonly broken: BrokenFile[] = [];
  private readonly known = new Map<string, ConfigFile>();

  /** With no machine, only the project's own files exist. */
  constructor(
    readonly root: string,
    readonly machine: Machine | null,
  ) {}

  shown(path: string): string {
    if (isInside(this.root, path)) return relativePath(this.root, path);
    const homes = this.machine ? [this.machine.home, realLocation(this.machine.home)] : [];
    const home = homes.find((folder) => isInside(folder, path));
    return home ? `~/${relativePath(home, path)}` : path;
  }

  /** Undefined if there is no such file. One file by two paths, as when the project is the home folder, is one. */
  read(path: string | undefined, client: Client, format: Format = "json"): ConfigFile | undefined {
    if (!path || !existsSync(path)) return undefined;
    const real = realLocation(path);
    if (!this.machine && !isInside(this.root, real)) return undefined;
    const key = `${client} ${real}`;
    const file = this.known.get(key) ?? this.parse(path, client, format);
    this.known.set(key, file);
    return file;
  }

  private parse(path: string, client: Client, format: Format): ConfigFile {
    const shown = this.shown(path);
    try {
      const { text } = readText(path, { shownAs: shown, maxBytes: MCP_LIMITS.fileBytes });
      // Editors create their file before anything is in it.
      const value = text.trim() === "" && !path.endsWith(".mcp.json") ? {} : PARSERS[format](text, shown);
      if (!isRecord(value))
        throw new UserError("does not hold an object", { line: 1, remedy: "Make its top level a JSON object" });
      return { path, shown, value, lineOf: format === "toml" ? tomlLineFinder(text) : jsonLineFinder(text) };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const fix = `${error.fault.remedy ?? "Mend the file"}${format === "json" && error.fault.line ? ". This file takes no comments and no trailing commas" : ""}.`;
      this.broken.push({ client, shown, line: error.fault.line ?? null, reason: error.reason, fix });
      return { path, shown, value: {}, lineOf: () => null };
    }
  }

  /** The entries under `keys`. A wrapper that is not an object, or is `required` and absent, breaks the file. */
  entries(
    file: ConfigFile | undefined,
    client: Client,
    keys: string[],
    required = false,
  ): [name: string, entry: unknown][] {
    if (!file) return [];
    const wrapper = dig(file.value, ...keys);
    const isWrong = wrapper === undefined ? required : !isRecord(wrapper);
    if (isWrong && !this.broken.some((each) => each.shown === file.shown && each.client === client)) {
      const key = keys.at(-1);
      const line = file.lineOf(...keys) ?? 1;
      this.broken.push({
        client,
        shown: file.shown,
        line,
        reason: `has no "${key}" object`,
        fix: `Put the servers, by name, in an object under "${key}".`,
      });
    }
    return Object.entries(asRecord(wrapper));
  }
}

function jsonLineFinder(text: string): ConfigFile["lineOf"] {
  const lines = lazy(() => new LineIndex(text));
  const tree = lazy(() => {
    try {
      return parseTree(text, [], { allowTrailingComma: true });
    } catch {
      // JSON.parse takes deeper nesting than this parser does. Only the line is lost.
      return undefined;
    }
  });
  return (...keys) => {
    const root = tree();
    const node = root && findNodeAtLocation(root, keys);
    return node ? lines().lineAt((node.parent ?? node).offset) : null;
  };
}

/** The TOML parser keeps no positions, so this follows the table headers and dotted keys itself. */
function tomlLineFinder(text: string): ConfigFile["lineOf"] {
  const partsOf = (dotted: string): string[] =>
    (dotted.match(/"[^"]*"|'[^']*'|[\w-]+/g) ?? []).map((part) => part.replace(/^["']|["']$/g, ""));
  let table: string[] = [];
  const paths = splitLines(text).map((line) => {
    const header = /^\s*\[([^\]]+)\]/.exec(line)?.[1];
    if (header) table = partsOf(header);
    return header ? table : [...table, ...partsOf(/^([^=#]+)=/.exec(line)?.[1] ?? "")];
  });
  const find = (keys: string[]): number => paths.findIndex((path) => keys.every((key, at) => path[at] === key)) + 1;
  return (...keys) => find(keys) || find(keys.slice(0, -1)) || null;
}
