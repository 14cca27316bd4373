// Drives the built page as a student would. Every test also checks that no request was made.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { address, editorText, isAt, kamin, launch, link, root, shows, type } from "./browser.js";

const MARKUP = "; é </script><img src=x onerror=alert(1)>\n(define (<b> x) x)\n(<b> (print '(</script> <img src=x>)))";
const browser = await launch();
after(() => browser.close());

function onPage(name, drive, { start = address, before } = {}) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    page.setDefaultTimeout(10_000);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => /^(blob:|file:.*\.html)/.test(request.url()) || faults.push(request.url()));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => dialog.accept());
    if (before) await page.addInitScript(before);
    try {
      await page.goto(start);
      await drive(page);
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
    }
  });
}

const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();
const example = (name) => readFileSync(`${root}examples/${name}`, "utf8");

test("the page is at most 2 MB", () => assert.ok(statSync(new URL(address)).size <= 2_000_000));

onPage("it opens on a difference, runs what is typed, and has it after a reload", async (page) => {
  await shows(page, ".verdict", "differs");
  await shows(page, ".why", "evaluated it");
  await type(page, "(define (first a b) a)\n(first 42 (car 1))");
  await shows(page, "#results td", "42");
  await page.locator(".cm-lintRange").first().waitFor();
  await page.reload();
  await shows(page, "#results td", "42");
  assert.match(await editorText(page), /first 42/);
});

onPage("a runaway can be stopped, and a hungry program is told so", async (page) => {
  await shows(page, ".verdict", "differs");
  await page.selectOption("#limit", "20000000");
  await type(page, "(define (loop) (loop))\n" + "(loop)\n".repeat(200));
  await shows(page, "#status", "Running");
  await press(page, "Stop");
  await shows(page, "#status", "Stopped");
  assert.match(await editorText(page), /\(loop\)/);
  await type(page, "(set l 0)\n(while 1 (set l (list l l l l l l l l l l l l)))");
  await shows(page, "#results .error", "memory");
});

onPage("a link opens on its step, from which one goes both ways", async (page) => {
  await isAt(page, 3);
  const before = await page.locator(".columns").innerHTML();
  await press(page, "Step in ▶");
  await isAt(page, 4);
  assert.notEqual(await page.locator(".columns").innerHTML(), before);
  await page.keyboard.press("ArrowLeft");
  await isAt(page, 3);
  assert.equal(await page.locator(".columns").innerHTML(), before);
  await press(page, "Link");
  assert.match(await page.inputValue("#address"), /with=scheme,sasl&step=3$/);
  await press(page, "Last");
  await shows(page, ".sentence", "The form's value is 9");
}, { start: link({ program: "(define (square x) (* x x))\n(square (+ 1 2))", with: "scheme,sasl", step: 3 }) });

onPage("every step to the sieve's third prime fits the screen, and no boxes overlap", async (page) => {
  await isAt(page, 0);
  for (let step = 1; !(await page.locator(".sentence").innerText()).includes("form's value is 5"); step++) {
    await page.keyboard.press("ArrowRight");
    await isAt(page, step);
    const seen = await page.evaluate(() => {
      const svg = document.querySelector(".picture svg");
      const { right, bottom, width } = svg.getBoundingClientRect();
      const texts = [...svg.querySelectorAll("text")].map((text) => text.getBoundingClientRect());
      const overlap = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
      return { fits: right <= innerWidth && bottom <= innerHeight, isLegible: width / svg.viewBox.baseVal.width > 0.8, overlaps: texts.some((a, i) => texts.slice(i + 1).some((b) => overlap(a, b))) };
    });
    assert.deepEqual(seen, { fits: true, isLegible: true, overlaps: false }, `step ${step}`);
  }
}, { start: link({ program: example("sieve.ssl"), with: "sasl", step: 0 }) });

onPage("the memory chart leads to a step", async (page) => {
  await shows(page, ".chart", "chain of thunks");
  await press(page, "Go to the peak of sasl");
  await shows(page, ".pending", "(+ □");
}, { start: link({ program: example("pile-up.sch"), with: "sasl", view: "memory" }) });

onPage("an exercise is checked, passed, kept and saved as the file that kamin course reads", async (page) => {
  await shows(page, ".verdict", "differs");
  await press(page, "Exercises");
  await page.locator("#exercises li button").first().click();
  await page.locator("#grade .failed").waitFor();
  await type(page, await page.locator("details", { hasText: "A solution" }).locator("pre").textContent());
  await page.locator("#grade .passed").waitFor();
  await page.reload();
  await page.locator("#grade .passed").waitFor();
  const [saved] = await Promise.all([page.waitForEvent("download"), press(page, "Save file")]);
  const folder = mkdtempSync(join(tmpdir(), "kamin-"));
  await saved.saveAs(join(folder, saved.suggestedFilename()));
  assert.match(execFileSync(`${root}target/debug/kamin`, ["course", "check"], { cwd: folder, encoding: "utf8" }), /passed/);
  rmSync(folder, { recursive: true });
});

onPage("markup in a link's program stays text in every view", async (page) => {
  await shows(page, "#results td", "(</script> <img src=x>)");
  await press(page, "Memory");
  await page.locator(".chart svg").waitFor();
  await press(page, "Steps");
  await page.locator(".picture svg").first().waitFor();
  await press(page, "Last");
  await shows(page, ".output", "</script>");
  await shows(page, ".picture", "<b>");
  assert.equal(await page.locator("img[src=x]").count(), 0);
  assert.equal(await editorText(page), MARKUP);
}, { start: link({ program: MARKUP, with: "scheme,sasl" }) });

onPage("no link overwrites work, and a bad one says what is wrong", async (page) => {
  await shows(page, ".verdict", "differs");
  await type(page, "'mine");
  await shows(page, "#results td", "mine");
  const bad = [["#program=%E0%A4%A", "damaged"], ["#program=1&step=x", "not a whole number"], [`#program=${"1".repeat(200_001)}`, "too long"]];
  for (const [fragment, message] of bad) {
    await page.goto(address + fragment);
    await shows(page, "#notice", message);
    assert.equal(await editorText(page), "'mine");
  }
  await page.goto(link({ program: "1", with: "<img src=x>" }));
  await shows(page, "#notice", "<img src=x>");
  await page.goto(link({ program: "'theirs" }));
  await shows(page, "#results td", "theirs");
  await type(page, "'changed");
  await page.selectOption("#programs", await page.locator("#programs option", { hasText: "'mine" }).getAttribute("value"));
  assert.equal(await editorText(page), "'mine");
});

for (const [cause, name] of [["full", "QuotaExceededError"], ["blocked", "SecurityError"]]) {
  onPage(`storage that is ${cause} is reported, and the text stays`, async (page) => {
    await shows(page, ".verdict", "differs");
    await type(page, "(* 6 7)");
    await shows(page, "#storage-notice", `storage is ${cause}`);
    await shows(page, "#results td", "42");
  }, { before: `Storage.prototype.setItem = () => { throw new DOMException("", "${name}"); };` });
}

onPage("work in the first storage format opens", (page) => shows(page, "#results td", "42"), {
  before: `localStorage["kamin.1.last"] = "draft.1"; localStorage["kamin.1.draft.1"] = '{"program":"(* 6 7)","with":["sasl"]}';`,
});

onPage("the manual's link opens", (page) => isAt(page, 2), {
  start: address + readFileSync(`${root}docs/playground.md`, "utf8").match(/index\.html(#\S+)/)[1],
});

onPage("an embedded page is bare, and keeps nothing", async (page) => {
  await shows(page, "#results td", "3");
  await type(page, "(* 6 7)");
  await shows(page, "#results td", "42");
  assert.equal(await page.locator("header").isVisible(), false);
  assert.equal(await page.evaluate(() => localStorage.length), 0);
}, { start: `${address}#program=(+%201%202)&embed` });

onPage("programs give the same values and output as natively", async (page) => {
  await shows(page, ".verdict", "differs");
  const folders = [`${root}examples`, `${root}../shared/book`].filter(existsSync);
  const files = folders.flatMap((folder) => readdirSync(folder).filter((name) => /\.(ch1|lsp|sch|ssl|apl|clu|smt|pro|imp|scm)$/.test(name)).map((name) => join(folder, name)));
  assert.ok(files.length > 10);
  await page.selectOption("#limit", "100000");
  for (const label of ["Column 2", "Column 3"]) await page.getByLabel(label).selectOption("");
  for (const file of files) {
    await page.setInputFiles("#file", file);
    await page.locator("#programs option:checked", { hasText: readFileSync(file, "utf8").trim().slice(0, 30).split("\n")[0] }).waitFor({ state: "attached" });
    await page.locator("#results:not(.is-stale) > *").first().waitFor();
    const column = await page.getByLabel("Column 1").inputValue();
    if (file.endsWith("shapes.scm")) assert.equal(column, "uscheme");
    const native = JSON.parse(kamin("compare", "--with", `${column},${column}`, "--max-steps", "100000", "--json", file)).rows;
    // The page has a row for each form, except that plain definitions are only named.
    const shown = await page.$$eval("#results > .row, #results > .defined", (rows) => rows.flatMap((row) => row.matches(".defined")
      ? row.textContent.slice("defined: ".length).split(", ").map((name) => ({ name }))
      : [{ cells: [".value code", ".printed code"].map((part) => row.querySelector(part)?.textContent ?? "") }]));
    assert.equal(shown.length, native.length, file);
    native.forEach(({ source, results: [{ value, error, output }] }, index) => {
      const { name, cells } = shown[index];
      if (cells) assert.deepEqual(cells, [value ?? "", output], `${file}: ${source}`);
      else assert.ok(source.includes(name) && error === null && output === "", `${file}: ${source}`);
    });
  }
});

onPage("kamin step writes a page that steps, and keeps markup as text", async (page) => {
  const folder = mkdtempSync(join(tmpdir(), "kamin-"));
  writeFileSync(join(folder, "markup.sch"), MARKUP);
  kamin("step", join(folder, "markup.sch"), "-o", join(folder, "page.html"));
  await page.goto(pathToFileURL(join(folder, "page.html")).href);
  rmSync(folder, { recursive: true });
  await press(page, "Where they part");
  await shows(page, ".sentence", "is put off");
  await press(page, "Last");
  await shows(page, ".output", "</script>");
  await press(page, "First");
  await isAt(page, 0);
  assert.equal(await page.locator("img").count(), 0);
}, { start: "about:blank" });
