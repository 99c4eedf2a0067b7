import { expect, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";

test.runIf(process.platform === "linux" && process.arch === "x64")("the packaged Chromium draws text", async () => {
  const browser = await launchBrowser({ packaged: true });
  try {
    const page = await (await browser.newContext()).newPage();
    await page.setContent("<span>Some words</span>");
    expect((await page.locator("span").boundingBox()).width).toBeGreaterThan(30);
    expect((await page.screenshot()).length).toBeGreaterThan(1000);
  } finally {
    await browser.close();
  }
});
