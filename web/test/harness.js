// Runs each test on a fresh page in Chromium. Every test also checks that no request was made.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { address, launch, root } from "./browser.js";

export const SCREENS = { laptop: [1366, 768], projector: [853, 480], frame: [740, 450], phone: [390, 844] };
export const folder = mkdtempSync(join(tmpdir(), "kamin-"));
const browser = await launch();
after(() => browser.close());
after(() => rmSync(folder, { recursive: true }));

export function onPage(name, drive, { start = address, before, screen = "laptop" } = {}) {
  test(name, async () => {
    const [width, height] = SCREENS[screen];
    const context = await browser.newContext({ viewport: { width, height }, permissions: ["clipboard-read", "clipboard-write"] });
    context.setDefaultTimeout(20_000);
    const faults = [];
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("request", (request) => /^(blob:|file:.*\.html)/.test(request.url()) || faults.push(request.url()));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("dialog", (dialog) => dialog.accept());
    if (before) await context.addInitScript(before);
    try {
      const page = await context.newPage();
      await page.goto(start);
      await drive(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();
export const example = (name) => readFileSync(`${root}examples/${name}`, "utf8");

export async function choose(page, menu, name) {
  await page.locator("summary", { hasText: menu }).click();
  await press(page, name);
}

export async function saved(page, menu, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), choose(page, menu, name)]);
  const path = join(folder, download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export async function copied(page, name) {
  await choose(page, "Share", name);
  await page.locator("#copy-notice").waitFor();
  await press(page, "Dismiss");
  return page.evaluate(() => navigator.clipboard.readText());
}
