import { WIKI_LIMITS } from "../../core/limits/wiki.ts";
import { pluginPath, pluginVersion } from "../../core/plugin.ts";
import { readText } from "../../core/text.ts";
import { asRecord, asString } from "../../core/values.ts";
import { writeAtomic } from "../../core/write.ts";
import { statePath, type Wiki, writableStatePath } from "../wiki.ts";

const CACHE = "update-check.json";
const CACHE_MS = 24 * 3_600_000;

function readRecord(path: string): Record<string, unknown> {
  try {
    return asRecord(JSON.parse(readText(path).text));
  } catch {
    return {};
  }
}

/** The latest release of the repository that the plugin's manifest names. */
function ownReleaseUrl(): string {
  const repository = asString(readRecord(pluginPath(".claude-plugin/plugin.json")).repository) ?? "";
  const name = /^https:\/\/github\.com\/([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(repository)?.[1];
  return name ? `https://api.github.com/repos/${name}/releases/latest` : "";
}

/** A failure is cached too, so that an offline machine waits once a day at most. */
async function latestRelease(wiki: Wiki, url: string): Promise<Record<string, unknown>> {
  const cached = readRecord(statePath(wiki, CACHE));
  if (cached.url === url && Math.abs(Date.now() - Number(cached.checked_at)) < CACHE_MS) return cached;
  const answer = await fetch(url, { signal: AbortSignal.timeout(WIKI_LIMITS.updateCheckMs) })
    .then((response) => (response.ok ? response.json() : null))
    .catch(() => null);
  const { tag_name, html_url } = asRecord(answer);
  const release = { url, checked_at: Date.now(), tag_name, html_url };
  writeAtomic(writableStatePath(wiki, CACHE), JSON.stringify(release));
  return release;
}

/** One line if a newer release exists, else nothing. Only a version number and an address are taken from the answer. */
export async function updateNotice(wiki: Wiki): Promise<string> {
  const url = wiki.config.updateCheckUrl || ownReleaseUrl();
  if (!/^https?:\/\//.test(url)) return "";
  const release = asRecord(await latestRelease(wiki, url).catch(() => null));
  const latest = /^(?:[\w-]*-)?v?(\d{1,9}\.\d{1,9}\.\d{1,9})$/.exec(asString(release.tag_name) ?? "")?.[1];
  if (!latest || latest.localeCompare(pluginVersion(), "en", { numeric: true }) <= 0) return "";
  const address = /^https?:\/\/[!-~]{1,200}$/.exec(asString(release.html_url) ?? "")?.[0];
  return `bearings ${latest} is out (this is ${pluginVersion()})${address ? `: ${address}` : "."}`;
}
