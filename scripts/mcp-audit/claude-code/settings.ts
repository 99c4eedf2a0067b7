import { join, resolve } from "node:path";
import { unique } from "../../core/collections.ts";
import { gitTopLevel } from "../../core/git.ts";
import { asList, asRecord, dig } from "../../core/values.ts";
import type { ConfigFile, ConfigFiles } from "../config-files.ts";
import type { Scope } from "../server.ts";

export const CLIENT = "claude-code";

export interface SettingsFile {
  file: ConfigFile;
  scope: Scope;
}

/** One item of a list setting, and the file that it came from. */
export interface Listed {
  item: unknown;
  file: ConfigFile;
}

/** Claude Code's state and settings for one folder. Only keys that bear on servers are ever looked at. */
export class Settings {
  readonly configFolder: string | undefined;
  readonly state: ConfigFile | undefined;
  /** The keys that lead to this project inside the state file. */
  readonly projectKeys: string[];
  readonly project: Record<string, unknown>;
  readonly projectRoot: string;
  /** Weakest first. */
  readonly layers: SettingsFile[] = [];

  constructor(files: ConfigFiles) {
    const { root, machine } = files;
    const moved = machine?.env.CLAUDE_CONFIG_DIR ? resolve(machine.env.CLAUDE_CONFIG_DIR) : undefined;
    this.configFolder = machine ? (moved ?? join(machine.home, ".claude")) : undefined;
    this.state = files.read(machine ? join(moved ?? machine.home, ".claude.json") : undefined, CLIENT);
    this.projectRoot = resolve((machine && gitTopLevel(root)) ?? root);
    // On Windows the key has been written with either slash.
    const spellings = unique([this.projectRoot.replaceAll("\\", "/"), this.projectRoot]);
    this.projectKeys = [
      "projects",
      spellings.find((key) => dig(this.state?.value, "projects", key)) ?? this.projectRoot,
    ];
    this.project = asRecord(dig(this.state?.value, ...this.projectKeys));

    const places: [Scope, string | undefined][] = [
      ["user", this.configFolder && join(this.configFolder, "settings.json")],
      ["project", join(root, ".claude/settings.json")],
      ["local", join(this.projectRoot, ".claude/settings.local.json")],
      ["managed", machine ? join(machine.managedFolder, "managed-settings.json") : undefined],
    ];
    for (const [scope, path] of places) {
      const file = files.read(path, CLIENT);
      if (file && !this.layers.some((layer) => layer.file === file)) this.layers.push({ file, scope });
    }
  }

  /** Lists add up across the files. */
  list(key: string, layers = this.layers): Listed[] {
    return layers.flatMap(({ file }) => asList(file.value[key]).map((item) => ({ item, file })));
  }

  /** The strongest file that sets it. */
  setting(keys: string[], layers = this.layers): Listed | undefined {
    return layers
      .map(({ file }) => ({ item: dig(file.value, ...keys), file }))
      .findLast(({ item }) => item !== undefined);
  }

  /** A list that the state file keeps for this project. */
  projectList(key: string): Listed[] {
    const { state: file } = this;
    return file ? asList(this.project[key]).map((item) => ({ item, file })) : [];
  }

  /** A repository cannot approve its own servers before the user has trusted it. */
  get trustedLayers(): SettingsFile[] {
    return this.layers.filter(
      ({ scope }) => this.project.hasTrustDialogAccepted === true || scope === "user" || scope === "managed",
    );
  }
}
