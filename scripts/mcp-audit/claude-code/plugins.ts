import { join, resolve } from "node:path";
import { asList, asRecord, asString, asStrings, dig, isRecord } from "../../core/values.ts";
import type { ConfigFile, ConfigFiles } from "../config-files.ts";
import { CLIENT, type Settings } from "./settings.ts";

export interface Plugin {
  /** `name@marketplace`. */
  id: string;
  name: string;
  folder: string;
  dataFolder: string;
  /** Each file that declares servers, and the keys that lead to them. Later ones win. */
  declarations: { file: ConfigFile; keys: string[] }[];
}

/** From the list of installs, never from the cache folder, where old versions linger. */
export function installedPlugins(files: ConfigFiles, settings: Settings): Plugin[] {
  if (!settings.configFolder) return [];
  const home = join(settings.configFolder, "plugins");
  const installed = asRecord(files.read(join(home, "installed_plugins.json"), CLIENT)?.value.plugins);
  const marketplaces = files.read(join(home, "known_marketplaces.json"), CLIENT)?.value;
  return Object.entries(installed).flatMap(([id, record]) => {
    const installs = asList(record);
    const isForHere = (install: unknown): boolean =>
      [files.root, settings.projectRoot].includes(resolve(asString(dig(install, "projectPath")) ?? "/"));
    const isEnabled = settings.setting(["enabledPlugins", id])?.item === true;
    const install =
      installs.find(isForHere) ??
      installs.find((each) => !dig(each, "projectPath")) ??
      (isEnabled ? installs[0] : undefined);
    const [name = "", market = ""] = id.split("@");
    const folder =
      install && (folderInMarketplace(name, dig(marketplaces, market), files) ?? asString(dig(install, "installPath")));
    if (typeof folder !== "string") return [];
    const manifest = files.read(join(folder, ".claude-plugin/plugin.json"), CLIENT);
    const dataFolder = join(home, "data", id.replace(/[^\w-]/g, "-"));
    return [
      {
        id,
        name: asString(manifest?.value.name) ?? name,
        folder,
        dataFolder,
        declarations: declarationsOf(folder, manifest, files),
      },
    ];
  });
}

/** A marketplace that is a folder runs its plugins in place. */
function folderInMarketplace(name: string, marketplace: unknown, files: ConfigFiles): string | undefined {
  const folder = dig(marketplace, "source", "source") === "directory" && asString(dig(marketplace, "source", "path"));
  if (!folder) return undefined;
  const catalogue = files.read(join(folder, ".claude-plugin/marketplace.json"), CLIENT)?.value;
  const source = asString(
    dig(
      asList(catalogue?.plugins).find((plugin) => dig(plugin, "name") === name),
      "source",
    ),
  );
  return source === null ? undefined : resolve(folder, source);
}

function declarationsOf(folder: string, manifest: ConfigFile | undefined, files: ConfigFiles): Plugin["declarations"] {
  const inFile = (path: string): Plugin["declarations"] => {
    // A bundle (.mcpb) is an archive, which we do not open.
    const file = path.endsWith(".json") ? files.read(resolve(folder, path), CLIENT) : undefined;
    return file ? [{ file, keys: "mcpServers" in file.value ? ["mcpServers"] : [] }] : [];
  };
  const declared = manifest?.value.mcpServers;
  const inline = manifest && isRecord(declared) ? [{ file: manifest, keys: ["mcpServers"] }] : [];
  return [...[".mcp.json", ...asStrings(declared)].flatMap(inFile), ...inline];
}
