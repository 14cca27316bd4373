// Exercises, and what a lecturer hands out.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { address, editorText, isAt, link, root, shows, type } from "./browser.js";
import { copied, example, folder, onPage, press, saved } from "./harness.js";

const CUBE = ";;; teaches Cubes <b>.\n;;; starter\n; Make (cube n) work.\n(define (cube n) 0)\n;;; checks\n(check-expect (cube 2) 8)\n";

onPage("an exercise is checked, passed, kept and saved as the file that kamin course reads", async (page) => {
  await press(page, "Exercises");
  await page.locator(".catalogue li button").first().click();
  await shows(page, "#task", "Make (square n) give n times n.");
  await shows(page, ".checks tr", "✗(square 5)250");
  await type(page, await page.locator("details", { hasText: "A solution" }).locator("pre").textContent());
  await shows(page, "#grade h2", "All 4 tests passed.");
  await page.reload();
  await shows(page, "#grade h2", "All 4 tests passed.");
  await saved(page, "File", "Save this program");
  assert.match(execFileSync(`${root}target/debug/kamin`, ["course", "check"], { cwd: folder, encoding: "utf8" }), /passed/);
});

onPage("a command in a task is a button, and there is a way back", async (page) => {
  await press(page, "See the memory of (total 1000 0)");
  await shows(page, ".panel", "chain of thunks");
  await press(page, "Back to the exercise");
  await shows(page, "#grade h2", "1 of 2");
  assert.doesNotMatch(await editorText(page), /1000/);
}, { start: link({ exercise: "space-leak" }) });

onPage("an exercise's file opens as an exercise, and its link comes back to the student's work", async (page) => {
  await shows(page, ".verdict", "differ");
  writeFileSync(join(folder, "cube.sch"), CUBE);
  await page.setInputFiles("#file", join(folder, "cube.sch"));
  await shows(page, "#task h2", "Cubes <b>");
  await type(page, "(define (cube n) (* n (* n n)))");
  await shows(page, "#grade h2", "1 of 1");
  const handout = await copied(page, "Copy link");
  assert.doesNotMatch(decodeURIComponent(handout), /\(\* n/);
  await page.goto("about:blank");
  await page.goto(handout);
  await shows(page, "#grade h2", "1 of 1");
  await page.evaluate(() => localStorage.clear());
  await page.goto("about:blank");
  await page.goto(handout);
  await shows(page, "#grade h2", "0 of 1");
});

onPage("embed code gives a frame with two columns in sight, which keeps nothing", async (page) => {
  await isAt(page, 29);
  writeFileSync(join(folder, "notes.html"), await copied(page, "Copy embed code"));
  await page.goto(pathToFileURL(join(folder, "notes.html")).href);
  const frame = page.frames()[1];
  await isAt(frame, 29);
  const seen = await frame.$$eval(".sentence, .figure svg", (parts) => parts.map((part) => {
    const { left, right, bottom } = part.getBoundingClientRect();
    return right <= innerWidth && bottom <= innerHeight && (left < 100 ? "left" : "right");
  }));
  assert.deepEqual(seen, ["left", "left", "right", "right"]);
  assert.equal(await frame.locator("#programs").isVisible(), false);
  await press(frame, "Edit");
  await page.keyboard.insertText("(* 6 7)");
  await shows(frame, ".value", "42");
  assert.equal(await frame.evaluate(() => localStorage.length), 0);
}, { start: link({ program: example("pile-up.sch").replace("10000", "5"), with: "scheme,sasl", step: 29 }) });

onPage("on a phone the columns are tabs", async (page) => {
  await shows(page, ".sentence", "thunk #1");
  await press(page, "Eager");
  await shows(page, ".sentence", "division by zero");
  assert.equal(await page.locator(".column:visible").count(), 1);
}, { start: link({ lesson: "thunk" }), screen: "phone" });

onPage("all the columns are saved as one picture, in which markup stays text", async (page) => {
  await isAt(page, 3);
  const poster = readFileSync(await saved(page, "More", "Save all columns as a picture"), "utf8");
  const [pictures, text] = await page.evaluate((svg) => {
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    return [parsed.querySelectorAll("svg svg").length, [...parsed.querySelectorAll("text")].map((words) => words.textContent).join(" ")];
  }, poster);
  assert.equal(pictures, 2);
  assert.match(text, /Eager <b> is called.*Lazy SASL <b> is called.*thunk #1/);
}, { start: link({ program: "(define (<b> x) x) (<b> (+ 1 2))", with: "scheme,sasl", step: 3 }) });

const [program, lesson] = readFileSync(`${root}docs/playground.md`, "utf8").match(/(?<=index\.html)#\S+/g);
onPage("the manual's links open", async (page) => {
  await isAt(page, 2);
  await page.goto(address + lesson);
  await shows(page, "#lesson h2", "Why the sieve ends");
}, { start: address + program });
