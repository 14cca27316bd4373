// What the tests and the measurements share: Chromium, and the built page on a file: URL.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const address = new URL("../../target/playground/index.html", import.meta.url).href;

export function launch() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu"] });
}

export const link = (fields) => `${address}#${Object.entries(fields).map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&")}`;

/** Runs the native program, which `cargo build` has made. Programs with errors still have output. */
export function kamin(...args) {
  try {
    return execFileSync(`${root}target/debug/kamin`, args, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"], maxBuffer: 1 << 28 });
  } catch (error) {
    if (error.status !== 1) throw error;
    return error.stdout;
  }
}

export async function type(page, text) {
  await page.locator("#programs option").first().waitFor({ state: "attached" });
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export const editorText = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");
export const shows = (page, selector, hasText) => page.locator(selector, { hasText }).filter({ visible: true }).first().waitFor();
export const isAt = (page, step) => page.waitForFunction((wanted) => document.querySelector(".steps input[type=number]")?.value === String(wanted), step);
