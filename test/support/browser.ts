import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];

/** Software WebGL, since test machines have no graphics card. */
const ARGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

function canRun(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function chromiumOnPath() {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(canRun);
}

/** A playwright-core Browser: the Chromium on PATH, else the one from npm. Close it when done. */
export async function launchBrowser({ packaged = Boolean(process.env.BEARINGS_PACKAGED_BROWSER) } = {}) {
  const executablePath = packaged ? undefined : chromiumOnPath();
  if (executablePath) return chromium.launch({ executablePath, args: ARGS });
  const { unpackChromium } = await import("./packaged-chromium.ts");
  return chromium.launch({ ...unpackChromium(), args: ARGS });
}
