// The main path in Firefox. Playwright drives only a Firefox of its own making, so this uses Puppeteer.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { address, link } from "./browser.js";

test("in Firefox, a student takes the tour, tries an experiment, steps, and keeps their work", async () => {
  const executablePath = process.env.FIREFOX ?? execFileSync("sh", ["-c", "command -v firefox-esr || command -v firefox"], { encoding: "utf8" }).trim();
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, defaultViewport: { width: 1366, height: 768 }, timeout: 120_000 });
  try {
    const page = await browser.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.setDefaultTimeout(60_000);
    const shows = (selector, text) => page.waitForFunction((all, words) => [...document.querySelectorAll(all)].some((it) => it.textContent.includes(words)), {}, selector, text);

    await page.goto(address);
    await shows(".why", "never needed its value");
    await page.click(".why button");
    await shows(".cell.column-2", "What if");
    await page.click("#next-lesson");
    await shows(".picture .thunk", "(/ 1 0)");
    await page.keyboard.press("ArrowRight");
    await shows(".sentence", "first is called");
    await page.click("#edit");
    await page.keyboard.type("(* 6 7) ");
    await shows(".value", "42");
    await page.reload();
    await shows(".value", "42");
    await page.goto(link({ lesson: "leak" }));
    await shows(".panel", "chain of thunks");
    await page.goto(link({ exercise: "square" }));
    await shows(".checks", "(square 5)");
    assert.deepEqual(faults, []);
  } finally {
    await browser.close();
  }
});
